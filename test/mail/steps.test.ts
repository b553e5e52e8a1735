import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { unfailedChecks } from '../support/unfailed-checks.ts';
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
          Then "mail" received no email
        Scenario: another subject
          Then "mail" received an email matching:
            """
            { "subject": "Bye" }
            """
        Scenario: none of that subject
          Then "mail" received 1 email matching:
            """
            { "subject": "Bye" }
            """
        Scenario: an unwanted one
          Then "mail" received no email to "ana@example.com" matching:
            """
            { "subject": "Hi" }
            """`,
  }).link('nodemailer');
  await suite.cucumber();
  const failed = (text) => ({ status: 'FAILED', message: expect.stringContaining(text) });
  expect(verdicts(suite)).toEqual({
    login: { status: 'PASSED', message: '' },
    'someone else': failed('It received: "Hi" to ana@example.com'),
    'earlier ones': failed('exactly 3 times, but it happened once'),
    none: failed('app → mail  email to ana@example.com'),
    'another subject': failed('$.subject: expected "Bye", got "Hi"'),
    'none of that subject': failed('exactly once, but it did not happen'),
    'an unwanted one': failed('never, but it happened once'),
  });
  expect(unfailedChecks(suite, 'mail')).toEqual([]);
});
