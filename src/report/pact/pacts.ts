import { CONTRACT_IGNORED } from '../../journal/notes.ts';
import { stringifyJson } from '../../values/json.ts';
import { catalogueOf } from '../coverage/catalogue.ts';
import type { StoredJournal } from '../journal/format.ts';
import type { Run } from '../run/model.ts';
import { type PactRequest, type PactResponse, pactRequest, pactResponse } from './interaction.ts';

interface Interaction {
  readonly type: 'Synchronous/HTTP';
  readonly description: string;
  readonly providerStates?: readonly { readonly name: string }[];
  readonly request: PactRequest;
  readonly response: PactResponse;
}

/** As in version 4 of the Pact specification. */
export interface Pact {
  readonly consumer: { readonly name: string };
  readonly provider: { readonly name: string };
  readonly interactions: Interaction[];
  readonly metadata: Readonly<Record<string, unknown>>;
}

interface Exchange extends Omit<Interaction, 'type' | 'description'> {
  readonly caller: string;
  readonly mock: string;
}

const METADATA = { pactSpecification: { version: '4.0' }, coldframe: { version: 1 } };

/** One for each service and each HTTP mock that it called in a passing scenario. */
export function pactsOf(run: Run): Pact[] {
  const callers = catalogueOf(run)?.callers ?? {};
  const pacts = new Map<string, Pact>();
  const seen = new Set<string>();
  const uses = new Map<string, number>();
  // In the files' order, so that a pact does not depend on which worker was faster.
  const passed = run.scenarios
    .filter(({ status }) => status === 'passed')
    .sort((one, other) => one.uri.localeCompare(other.uri) || one.line - other.line);
  for (const { name: scenario, attempts } of passed) {
    const journal = attempts.at(-1)?.journal;
    for (const { caller, mock, ...exchange } of journal ? exchangesIn(journal) : []) {
      const [only, another] = callers[mock] ?? [];
      const consumer = only && !another ? only : caller;
      const { providerStates, request, response } = exchange;
      const pair = JSON.stringify([consumer, mock]);
      const identity = pair + stringifyJson([providerStates, { ...request, headers: undefined }, response.status]);
      if (seen.has(identity)) continue;
      seen.add(identity);
      const title = `${request.method} ${request.path} in "${scenario}"`;
      const count = (uses.get(pair + title) ?? 0) + 1;
      uses.set(pair + title, count);
      const parties = { consumer: { name: consumer }, provider: { name: mock } };
      const pact: Pact = pacts.get(pair) ?? { ...parties, interactions: [], metadata: METADATA };
      pacts.set(pair, pact);
      const description = count > 1 ? `${title} (${count})` : title;
      pact.interactions.push({ type: 'Synchronous/HTTP', description, ...exchange });
    }
  }
  return [...pacts.values()];
}

function exchangesIn({ events, resources }: StoredJournal): Exchange[] {
  const bySeq = new Map(events.map((event) => [event.seq, event]));
  const mocks = new Set(resources.filter(({ section }) => section === 'mocks').map(({ name }) => name));
  for (const event of events) if (event.kind === 'note' && event.text === CONTRACT_IGNORED) mocks.delete(event.source);
  return events.flatMap((answer) => {
    // An outage is nothing that a provider promises.
    if (answer.kind !== 'http-response' || !mocks.has(answer.from) || answer.status >= 500) return [];
    const request = bySeq.get(answer.request);
    if (request?.kind !== 'http-request' || request.body.cutFrom || answer.body.cutFrom) return [];
    const step = bySeq.get(answer.stubbedBy ?? -1);
    return {
      caller: request.from,
      mock: answer.from,
      providerStates: step?.kind === 'step' ? [{ name: stateOf(step.text) }] : undefined,
      request: pactRequest(request),
      response: pactResponse(answer),
    };
  });
}

/** A step without its keyword, and without the words that lead to its doc string. */
function stateOf(step: string): string {
  return step.replace(/^(Given|When|Then|And|But|\*) /, '').replace(/( and)?:$/, '');
}
