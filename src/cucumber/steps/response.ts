import { type Mode, parsePattern } from '../../match/index.ts';
import type { BuiltInStep } from '../built-in-step.ts';

export const responseSteps: readonly BuiltInStep[] = [
  {
    notation: '{actor:set} the header "{name}" to "{value}"',
    summary: "Sends the header with the actor's later HTTP requests, and as metadata with their gRPC calls.",
    example: 'Given I set the header "Authorization" to "Bearer {{token}}"',
    run: (_, input) => input.actor.setHeader(input.text('name'), input.filled('value')),
  },
  {
    notation: '{actor:remove} the header "{name}"',
    summary: 'Stops sending a header.',
    example: 'Given "Ana" removes the header "Authorization"',
    run: (_, input) => input.actor.setHeader(input.text('name'), null),
  },
  {
    notation: 'the response status is {status:status}',
    summary: 'An HTTP status code, or the name of a gRPC status.',
    example: 'Then the response status is 201',
    run: ({ response }, input) => response.expectStatus(input.text('status')),
  },
  {
    notation: 'the response header "{name}" is "{value}"',
    summary: 'An HTTP header, or gRPC metadata or trailers. `{{absent}}` expects none.',
    example: 'Then the response header "Location" is "/rides/{{any as rideId}}"',
    run: ({ response }, input) => response.expectHeader(input.text('name'), input.text('value')),
  },
  {
    notation: 'the response[ at "{path}"] {mode:matches|equals|contains|contains exactly}{body}',
    summary: 'Compares the body, or the part of it at a path.',
    example: 'Then the response at "$.items" contains:\n  """\n  [{ "id": "{{rideId}}" }]\n  """',
    run: ({ response }, input) =>
      response.expect(input.text('mode') as Mode, input.document().pattern(), { at: input.optional('path') }),
  },
  {
    notation: 'the response at "{path}" is {value:value}',
    summary: 'Expects exactly this JSON value or placeholder. Text goes in double quotes.',
    example: 'Then the response at "$.fare" is 1250',
    run: ({ response, variables }, input) =>
      response.expect('equals', parsePattern(input.text('value'), 'json', variables), { at: input.text('path') }),
  },
  {
    notation: '{actor:remember} "{path}" as "{name}"',
    summary: 'Keeps a part of the response as the variable `{{name}}`.',
    example: 'Given I remember "$.id" as "rideId"',
    run: ({ response, variables }, input) => variables.set(input.text('name'), response.at(input.text('path'))),
  },
];
