import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { expect, onTestFinished, test } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { project, startLane } from '../support/project.ts';
import { handle } from './app.js';

describeWith([needs.program('openssl')], 'HTTP over TLS', () => {
  test('needs the CA, the right name and a client certificate', async () => {
    const folder = project();
    const [cert, key] = [folder.path('cert.pem'), folder.path('key.pem')];
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=app.test'.split(' ');
    execFileSync('openssl', [...request, '-keyout', key, '-out', cert], { stdio: 'ignore' });
    const pem = { cert: readFileSync(cert), key: readFileSync(key), ca: readFileSync(cert) };
    const server = createServer({ ...pem, requestCert: true }, handle);
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close());
    const url = `https://127.0.0.1:${server.address().port}`;
    const lane = await startLane(`
      services:
        trusting: { url: ${url}, tls: { ca: ${cert}, server_name: app.test, cert: ${cert}, key: ${key} } }
        wary: { url: ${url} }
        misnamed: { url: ${url}, tls: { ca: ${cert} } }
        anonymous: { url: ${url}, tls: { ca: ${cert}, server_name: app.test } }`);

    await lane.scenario(async (scenario) => {
      expect((await scenario.http('trusting').get('/echo')).status).toBe(200);
      expect((await scenario.http('trusting').post('/echo', { text: 'x' })).body.body).toBe('x');
      await expect(scenario.http('wary').get('/')).rejects.toThrow('"tls.ca"');
      await expect(scenario.http('misnamed').get('/')).rejects.toThrow('"tls.server_name"');
      await expect(scenario.http('anonymous').get('/')).rejects.toThrow('got no answer');
    });
  });
});
