import { once } from 'node:events';
import { connect } from 'node:net';
import { Lane } from 'coldframe';
import { createTransport } from 'nodemailer';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Project, project } from '../support/project.ts';

const CONFIG = `
  timeouts: { wait: 50ms, quiet: 10ms }
  limits: { body_size: 64KiB }
  mocks: { mail: { type: smtp }, web: { type: http } }`;
const LOGIN = {
  from: 'Zoë <rides@example.com>',
  to: 'Ana@example.com',
  cc: 'cc@example.com',
  bcc: 'audit@example.com',
  subject: 'Your sign-in link ✓',
  text: `Open http://app.test/login?lang=en&token=${'t'.repeat(90)}.\n.\nHelp (http://app.test/wiki/A_(b)).`,
  html: `<a href="http://app.test/">Home</a> <a href="http://app.test/login?lang=en&amp;token=${'t'.repeat(90)}">Go</a>`,
  attachments: [{ filename: 'dot.png', content: Buffer.from([0x89, 0xff]) }],
};

const suite = new Project({ 'environments/coldframe.yml': CONFIG });
let lane;
let pool;

beforeAll(async () => {
  lane = await Lane.start(suite.laneOptions());
  pool = createTransport(`${lane.addressOf('mail').url}?pool=true&maxConnections=1`);
});
afterAll(async () => {
  await lane?.stop();
  pool?.close();
  suite.remove();
});

const afterLogin = (claim) =>
  lane.scenario(async (scenario) => {
    await pool.sendMail(LOGIN);
    return claim(scenario.mailMock(), scenario);
  });

test('decodes a message, and lists each link once', async () => {
  const [email] = await afterLogin((mail) => mail.emails);
  expect(email).toMatchObject({
    from: 'rides@example.com',
    fromName: 'Zoë',
    cc: ['cc@example.com'],
    subject: LOGIN.subject,
    text: LOGIN.text,
    html: LOGIN.html,
    links: ['http://app.test/', `http://app.test/login?lang=en&token=${'t'.repeat(90)}`, 'http://app.test/wiki/A_(b)'],
    attachments: [{ filename: 'dot.png', mediaType: 'image/png', content: 'if8=' }],
  });
});

test('captures from one link among others, for a recipient in any case or a blind one', () =>
  afterLogin(async (mail, { variables }) => {
    await mail.expectEmail({
      to: 'ana@EXAMPLE.com',
      matching: { links: ['{{any}}/login?lang=en&token={{any as token}}'] },
    });
    await mail.expectEmail({ to: 'audit@{{any as domain}}', times: 1 });
    expect([variables.get('token'), variables.get('domain')]).toEqual(['t'.repeat(90), 'example.com']);
  }));

test.each([
  ['another recipient', { to: 'bo@example.com' }, 'It received: "Your sign-in link ✓" to Ana@example.com'],
  ['another subject', { matching: { subject: 'Bye' } }, '$.subject: expected "Bye"'],
  ['another link', { matching: { links: ['{{any}}/reset'] } }, '$.links'],
  ['one link for two', { matching: { links: ['{{any}}/wiki/{{any}}', '{{any}}/wiki/{{any}}'] } }, '$.links'],
  ['no links', { matching: { links: [] } }, '$.links'],
  ['another count', { times: 2 }, 'exactly 2 times, but it happened once'],
  ['no blind copy', { to: 'audit@example.com', times: 0 }, 'never, but it happened once'],
  ['no copy, named as one text', { matching: { cc: 'cc@example.com' }, times: 0 }, 'never, but it happened once'],
  ['a misspelt field', { matching: { subjet: 'x' }, times: 0 }, 'Did you mean "subject"?'],
  ['a name with the address', { to: 'Ana <ana@example.com>', times: 0 }, 'one bare address'],
  ['two addresses', { to: 'ana@example.com,cc@example.com', times: 0 }, 'one bare address'],
  ['a name for an address', { to: 'Ana', times: 0 }, 'one bare address'],
  ['a bare text', { matching: 'Open', times: 0 }, 'matched by its fields'],
  ['a bare address', 'ana@example.com', 'Expected an object of options'],
])('fails on a claim of %s', async (_, claim, message) => {
  await expect(afterLogin((mail) => mail.expectEmail(claim))).rejects.toThrow(message);
});

test('accepts any login', () =>
  lane.scenario(async (scenario) => {
    const { host, port } = lane.addressOf('mail');
    const logins = [
      ...['PLAIN', 'LOGIN', 'CRAM-MD5'].map((method) => ({ user: 'u', pass: 'p', method })),
      { type: 'OAuth2', user: 'u', accessToken: 't' },
    ];
    await Promise.all(logins.map((auth) => createTransport({ host, port, auth }).sendMail(LOGIN)));
    expect(scenario.mailMock('mail').emails).toHaveLength(4);
  }));

test('an email under way at the end overturns a claim of absence, and does not reach the next scenario', async () => {
  const scenario = await lane.beginScenario();
  const socket = await beginMessage();
  await scenario.mailMock().expectNoEmail();
  const ending = scenario.end();
  socket.write('Subject: late\r\n\r\n.\r\n');
  await expect(ending).rejects.toThrow('no longer at the end');
  await lane.scenario((next) => next.mailMock().expectNoEmail());
});

test('a message that never ends is cut off at the reset', async () => {
  const socket = await lane.scenario(beginMessage);
  await Promise.all([once(socket, 'close'), lane.reset()]);
  await lane.scenario((next) => next.mailMock().expectNoEmail());
});

test('an email beyond the size limit is refused, and fails the scenario', async () => {
  let sending;
  const run = lane.scenario(() => {
    sending = pool.sendMail({ ...LOGIN, text: 'x'.repeat(70_000) });
    return sending;
  });
  await expect(run).rejects.toThrow('raise "limits.body_size"');
  await expect(sending).rejects.toMatchObject({ responseCode: 554 });
});

test('refuses another kind of mock, and a fixed port with parallel lanes', async () => {
  await expect(lane.scenario((scenario) => scenario.mailMock('web'))).rejects.toThrow('no SMTP mock');
  const fixed = project({ 'environments/coldframe.yml': 'mocks: { mail: { type: smtp, port: 2525 } }' });
  await expect(Lane.open(fixed.laneOptions({ env: { CUCUMBER_TOTAL_WORKERS: '2' } }))).rejects.toThrow(
    'port 2525 is fixed',
  );
});

async function beginMessage() {
  const { host, port } = lane.addressOf('mail');
  const socket = connect({ host, port });
  onTestFinished(() => socket.destroy());
  await once(socket, 'data');
  for (const line of ['HELO test', 'MAIL FROM:<a@example.com>', 'RCPT TO:<b@example.com>', 'DATA']) {
    await Promise.all([once(socket, 'data'), socket.write(`${line}\r\n`)]);
  }
  return socket;
}
