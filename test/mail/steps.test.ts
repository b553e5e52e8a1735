import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';

test('the email steps capture a token, and fail when they should', async () => {
  const suite = project({
    'environments/coldframe.yml': `
      timeouts: { wait: 100ms, quiet: 20ms }
      mocks: { mail: { type: smtp } }
      services:
        app: { command: [node, app.js], ports: { http: auto }, environment: { PORT: "\${app.port}", SMTP: "\${mail.url}" } }`,
    'environments/app.js': `
      import { createServer } from 'node:http';
      import { createTransport } from 'nodemailer';
      const { PORT, SMTP } = process.env;
      const mail = createTransport(SMTP + '?pool=true');
      createServer(async ({ url }, response) => {
        const text = 'Open http://localhost:' + PORT + '/login?token=abc';
        if (url === '/mail') await mail.sendMail({ from: 'app@example.com', to: 'ana@example.com', subject: 'Hi', text });
        response.end(JSON.stringify({ url }));
      }).listen(PORT, '127.0.0.1');`,
    'features/mail.feature': `
      Feature: mail
        Background:
          When I send a POST request to "/mail"
        Scenario: login
          Then "mail" received an email to "ana@example.com" matching:
            """
            { "from": "app@example.com", "links": ["{{any}}/login?token={{any as token}}"], "subject": "Hi" }
            """
          And "mail" received an email matching:
            """
            { "links": [{{containing /login as link}}] }
            """
          And "mail" received 1 email
          And "mail" received no email to "bo@example.com"
          When I send a GET request to "{{link}}"
          Then the response at "$.url" is "/login?token={{token}}"
        Scenario: someone else
          Then "mail" received an email to "bo@example.com"
        Scenario: earlier ones
          Then "mail" received 3 emails to "ana@example.com"
        Scenario: none
          Then "mail" received no email`,
  }).link('nodemailer');
  await suite.cucumber();
  const failed = (text) => ({ status: 'FAILED', message: expect.stringContaining(text) });
  expect(verdicts(suite)).toEqual({
    login: { status: 'PASSED', message: '' },
    'someone else': failed('It received: "Hi" to ana@example.com'),
    'earlier ones': failed('exactly 3 times, but it happened once'),
    none: failed('app → mail  email to ana@example.com'),
  });
});
