import { query } from './database.js';
import { Refusal, readText } from './refusal.js';
import { required } from './settings.js';

const SMTP_URL = required('SMTP_URL');
const PUBLIC_URL = required('PUBLIC_URL');

/**
 * The answer is the same for an unknown address, so that nobody can find out who has an account.
 * @param {Record<string, unknown>} body @returns {Promise<void>}
 */
export async function sendLoginLink(body) {
  const email = readText(body.email, 'email');
  /** @type {{ token: string }[]} */
  const [link] = await query(
    'INSERT INTO login_links (passenger_id) SELECT id FROM passengers WHERE email = $1 RETURNING token',
    [email],
  );
  if (!link) return;
  const { createTransport } = await import('nodemailer');
  await createTransport(SMTP_URL).sendMail({
    from: 'Rides <hello@rides.example>',
    to: email,
    subject: 'Sign in to Rides',
    text: `Open this link within 15 minutes:\n\n${PUBLIC_URL}/login?token=${link.token}\n`,
  });
}

/** A link works once. @param {string | null} token @returns {Promise<import('./accounts.js').Account>} */
export async function logIn(token) {
  /** @type {import('./accounts.js').Account[]} */
  const [account] = await query(
    `DELETE FROM login_links link USING passengers passenger
     WHERE link.token = $1 AND link.expires_at > now() AND passenger.id = link.passenger_id
     RETURNING passenger.id, passenger.name, passenger.token`,
    [token],
  );
  if (!account) throw new Refusal(401, 'that link has expired');
  return account;
}
