import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import type { JournalEvent } from '../journal/events.ts';
import { arrayPattern, compare, compilePattern, objectPattern, type Pattern, textPattern } from '../match/index.ts';
import { pairUp } from '../match/pairing.ts';
import { EMAIL_FIELDS, type Email } from '../mocks/smtp/email.ts';
import { checkOptions } from './check-options.ts';
import type { Wait } from './claim.ts';
import { expectOccurrences, type Occurrence } from './occurrences.ts';
import type { Scenario } from './scenario.ts';

const MOST_LISTED = 8;
const ONE_ADDRESS = /^("[^"]*"|[^\s<>,@]+)@[^\s<>,@]+$/;
const LISTS = ['to', 'cc', 'replyTo', 'links'] as const;

export interface EmailFilter {
  /** One of those it is delivered to, copies and blind copies included. It may hold placeholders. */
  readonly to?: string;
  /** Fields of an `Email`. Each expected link or address must be among the email's, in any order. */
  readonly matching?: unknown;
}

/** One scenario's view of an SMTP mock. */
export class MailMock {
  readonly #scenario: Scenario;
  readonly #name: string;

  /** @internal */
  constructor(scenario: Scenario, name: string | undefined) {
    this.#scenario = scenario;
    this.#name = scenario.registry.pick({
      name,
      section: 'mocks',
      noun: 'SMTP mock',
      fits: ({ type }) => type === 'smtp',
    }).declaration.name;
  }

  /** Those of this scenario so far, in order. */
  get emails(): Email[] {
    return this.#events().map(({ email }) => email as Email);
  }

  /** Waits for at least one such email, or for exactly `times`. Returns them. */
  async expectEmail(claim: EmailFilter & { readonly times?: number } = {}, wait: Wait = {}): Promise<Email[]> {
    checkOptions(claim, ['to', 'matching', 'times']);
    const { to, matching, times } = claim;
    const { variables } = this.#scenario;
    const fields = matching === undefined ? new Map<string, Pattern>() : fieldsOf(compilePattern(matching, variables));
    const recipient = to === undefined ? undefined : textPattern(to, variables);
    if (recipient?.kind === 'literal' && !ONE_ADDRESS.test(String(recipient.value))) {
      throw new ColdframeError(
        `No email can go to "${recipient.value}". Write one bare address, such as ana@example.com.`,
      );
    }
    // It is compared once more, for its captures.
    if (recipient && recipient.kind !== 'literal') fields.set('recipient', recipient);
    const candidates = (): Occurrence<Email>[] =>
      this.#events().flatMap((event) => {
        const email = event.email as Email;
        const address = event.recipients.find((each) => !recipient || isAddress(each, recipient));
        if (address === undefined) return [];
        const lists = Object.fromEntries(LISTS.map((name) => [name, chosen(email[name], fields.get(name))]));
        return [{ item: email, value: { ...email, ...lists, recipient: address } }];
      });
    return expectOccurrences(
      this.#scenario,
      {
        expectation: `"${this.#name}" to receive an email${to === undefined ? '' : ` to ${recipient?.kind === 'literal' ? recipient.value : to}`}`,
        candidates,
        context: () => this.#listEmails(),
        pattern: fields.size > 0 ? objectPattern(fields) : undefined,
        times,
        hasCheckedFields: true,
      },
      wait,
    );
  }

  async expectNoEmail(filter: EmailFilter = {}, wait: Wait = {}): Promise<void> {
    checkOptions(filter, ['to', 'matching']);
    await this.expectEmail({ ...filter, times: 0 }, wait);
  }

  #events(): JournalEvent<'email'>[] {
    return this.#scenario.events.flatMap((event) => (event.kind === 'email' && event.to === this.#name ? [event] : []));
  }

  #listEmails(): string {
    const emails = this.#events().map(({ recipients, email }) => `"${email.subject}" to ${recipients.join(', ')}`);
    return emails.length === 0
      ? 'It received no email at all.'
      : `It received: ${emails.slice(-MOST_LISTED).join('; ')}.`;
  }
}

/** Refuses what no email could match, since a claim of absence would always hold for it. */
function fieldsOf(pattern: Pattern): Map<string, Pattern> {
  if (pattern.kind !== 'object') {
    throw new ColdframeError(
      `An email is matched by its fields, such as { "subject": "Hello" }: ${EMAIL_FIELDS.join(', ')}.`,
    );
  }
  const fields = new Map(pattern.fields);
  for (const [name, field] of fields) {
    if (!EMAIL_FIELDS.includes(name as keyof Email)) {
      throw new ColdframeError(`An email has no field "${name}". ${suggest(name, EMAIL_FIELDS)}`);
    }
    const isOneText = field.kind === 'text' || field.kind === 'literal';
    if (isOneText && LISTS.some((list) => list === name)) fields.set(name, arrayPattern([field]));
  }
  return fields;
}

function isAddress(address: string, expected: Pattern): boolean {
  if (expected.kind === 'literal') return address.toLowerCase() === String(expected.value).toLowerCase();
  return compare(address, expected, 'matches').ok;
}

/** The texts that the expected ones stand for, in their order; or else all. A footer's links must not get in the way. */
function chosen(texts: readonly string[], expected: Pattern | undefined): readonly string[] {
  if (expected?.kind !== 'array' || expected.items.length === 0) return texts;
  const fitting = expected.items.map((item) =>
    [...texts.keys()].filter((at) => compare(texts[at], item, 'matches').ok),
  );
  const pairs = pairUp(fitting, () => true);
  return pairs.size < fitting.length ? texts : fitting.map((_, item) => texts[pairs.get(item) ?? 0] ?? '');
}
