import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { BUSYBOX, describeOnEngine } from './support.ts';

describeOnEngine('coldframe doctor, with containers', ['busybox'], () => {
  const doctor = (services, env) =>
    project({ 'environments/coldframe.yml': `services: { ${services} }` }).coldframe(['doctor'], { env });

  test('names the engine and the images, and calls a mock from a container', async () => {
    const { code, stdout } = await doctor(`app: { image: ${BUSYBOX} }, other: { image: registry.test/other }`);
    expect(stdout).toMatch(/ok +Docker engine \d.*from DOCKER_HOST/);
    expect(stdout).toContain(`the engine has ${BUSYBOX}`);
    expect(stdout).toContain('registry.test/other will be pulled');
    expect(stdout).toMatch(/ok +A container reached a mock at \d/);
    expect(code).toBe(0);
  });

  test('fails when the call does not arrive, or an image cannot be had', async () => {
    // In a container this name means the container.
    const services = `app: { image: ${BUSYBOX} }, other: { image: registry.test/other, pull_policy: never }`;
    const { code, stdout } = await doctor(services, { TESTER_ADDRESS: 'ip6-loopback' });
    expect(stdout).toMatch(/problem +A container could not reach a mock at ip6-loopback/);
    expect(stdout).toMatch(/problem .*the engine lacks registry.test\/other/);
    expect(code).toBe(1);
  });

  test('says so when it has no image to make the call with', async () => {
    expect((await doctor('app: { image: registry.test/app }')).stdout).toMatch(/warning +The way .* was not tried/);
  });
});
