import { basename } from 'node:path';
import { AssertionError } from 'chai';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';
import { readBytes } from '../../files/read-text.ts';
import type { Part } from '../../http/multipart.ts';
import type { Mode } from '../../match/index.ts';
import type { HttpBody } from '../../scenario/http/body.ts';
import type { HttpClient } from '../../scenario/http/client.ts';
import { HttpResponse } from '../../scenario/http/response.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import { mediaTypeOfFile } from '../document.ts';
import type { StepInput } from '../step-input.ts';

const SEND = '{actor:send} a[n] {method:method} request to "{path}"[ on "{service}"][ {follow:following} redirects]';
const POLL = 'a GET request to "{path}"[ on "{service}"][ by "{actor}"] eventually';
const PART_COLUMNS = ['name', 'value', 'file', 'type'];

export const httpSteps: readonly BuiltInStep[] = [
  {
    notation: `${SEND}[ with{body}]`,
    summary:
      "The path is relative to the service. A Content-Type header that the actor has set wins over the doc string's.",
    example: 'When I send a POST request to "/rides" with:\n  """\n  { "rider": "Ana" }\n  """',
    run: (scenario, input) => send(scenario, input, { bytes: input.optionalDocument()?.payload() }),
  },
  {
    notation: `${SEND} with the parts{table}`,
    summary: 'Sends multipart/form-data. Each row has a `name`, a `value` or a `file`, and may have a `type`.',
    example:
      'When I send a POST request to "/licences" with the parts:\n  | name   | value | file        |\n  | driver | Bo    |             |\n  | scan   |       | licence.png |',
    run: (scenario, input) => send(scenario, input, { multipart: partsOf(scenario, input) }),
  },
  {
    notation: '{actor:follow} the redirect',
    summary: 'Sends a GET to where the response redirects.',
    example: 'When I follow the redirect',
    run: (scenario, input) => {
      const { redirectUrl, title, status } = httpResponse(scenario);
      if (redirectUrl === undefined) throw new AssertionError(`${title} (${status}) is no redirect.`);
      return input.actor.http().get(redirectUrl);
    },
  },
  {
    notation: `${POLL} {mode:matches|equals|contains|contains exactly}{body}`,
    waits: true,
    summary: 'Repeats the request until it succeeds (2xx) with such a body.',
    example: 'Then a GET request to "/rides/{{rideId}}" eventually matches:\n  """\n  { "status": "matched" }\n  """',
    run: (scenario, input) =>
      client(input).expectEventually(
        pathOf(scenario, input),
        input.text('mode') as Mode,
        input.document().pattern(),
        input.wait,
      ),
  },
  {
    notation: `${POLL} has the status {status:int}`,
    waits: true,
    summary: 'Repeats the request until it gets the status.',
    example: 'Then a GET request to "/rides/{{rideId}}" eventually has the status 404',
    run: (scenario, input) => {
      const path = pathOf(scenario, input);
      return scenario.eventually(
        async (signal) => (await client(input).get(path, { signal })).expectStatus(input.text('status')),
        input.wait,
      );
    },
  },
  {
    notation:
      'the response has[ {no:no}][ an] element "{selector}"[ with the text "{text}"][ with the attribute "{attribute}" set to "{value}"]',
    summary: "Looks in HTML by CSS selector. The text is the element's whole text, with white space collapsed.",
    example: 'Then the response has element "form#login button" with the text "Sign in"',
    run: (scenario, input) =>
      httpResponse(scenario)[input.has('no') ? 'expectNoElement' : 'expectElement'](input.filled('selector'), {
        text: input.optional('text'),
        attributes: input.has('attribute') ? { [input.text('attribute')]: input.text('value') } : {},
      }),
  },
  {
    notation: 'the response has the bytes of the file "{path}"',
    summary: 'Compares the body with a file, byte for byte.',
    example: 'Then the response has the bytes of the file "receipt.pdf"',
    run: (scenario, input) => httpResponse(scenario).expectBytes(readBytes(input.path(input.filled('path')))),
  },
  {
    notation: 'the response sets the cookie "{name}"[ to "{value}"]',
    summary: 'Each actor keeps the cookies that they are given, and sends them back as a browser would.',
    example: 'Then the response sets the cookie "session" to "{{any as session}}"',
    run: (scenario, input) => httpResponse(scenario).expectCookie(input.text('name'), input.optional('value')),
  },
  {
    notation: '{actor:set} the cookie "{name}" to "{value}"[ on "{service}"]',
    summary: 'Gives the actor a cookie.',
    example: 'Given "Ana" sets the cookie "session" to "{{session}}"',
    run: (_, input) => client(input).setCookie(input.text('name'), input.filled('value')),
  },
  {
    notation: '{actor:clear} the cookies',
    summary: "Forgets all of the actor's cookies.",
    example: 'Given I clear the cookies',
    run: (_, input) => client(input).clearCookies(),
  },
];

function client(input: StepInput): HttpClient {
  return input.actor.http(input.optional('service'));
}

function pathOf(scenario: Scenario, input: StepInput): string {
  return scenario.fill(input.text('path'), 'url');
}

function send(scenario: Scenario, input: StepInput, body: HttpBody): Promise<unknown> {
  return client(input).send(input.text('method'), pathOf(scenario, input), {
    ...body,
    followRedirects: input.has('follow'),
  });
}

function httpResponse({ response }: Scenario): HttpResponse {
  if (response instanceof HttpResponse) return response;
  throw new ColdframeError(`This step needs an HTTP response. ${response.title} is none.`);
}

function partsOf(scenario: Scenario, input: StepInput): Record<string, Part[]> {
  const [heading = [], ...rows] = input.table();
  const unknown = heading.find((column) => !PART_COLUMNS.includes(column));
  if (unknown !== undefined) {
    throw new ColdframeError(
      `The first row names the columns, and "${unknown}" is none. ${suggest(unknown, PART_COLUMNS)}`,
    );
  }
  const parts = new Map<string, Part[]>();
  for (const row of rows) {
    const [name = '', value = '', file, type] = PART_COLUMNS.map((column) =>
      scenario.fill(row[heading.indexOf(column)] ?? ''),
    );
    if (!name || (value && file))
      throw new ColdframeError(`A part has a name, and a value or a file: | ${row.join(' | ')} |`);
    const part: Part = file
      ? { content: readBytes(input.path(file)), filename: basename(file), mediaType: type || mediaTypeOfFile(file) }
      : { content: value, mediaType: type || undefined };
    parts.set(name, [...(parts.get(name) ?? []), part]);
  }
  return Object.fromEntries(parts);
}
