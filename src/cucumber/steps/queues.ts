import { textPattern } from '../../match/index.ts';
import type { Actor } from '../../scenario/actor.ts';
import type { MessageWait } from '../../scenario/queue/expectation.ts';
import type { OutgoingMessage } from '../../scenario/queue/outgoing.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import type { StepInput } from '../step-input.ts';

const TOPIC = '"{topic}"[ on "{queue}"]';
const ENVELOPE = '[ with the key "{key}"][ {joiner:with|and} the header "{header}" set to "{value}"]';

const messageHeaders = new WeakMap<Actor, Record<string, string>>();

function outgoing(input: StepInput): OutgoingMessage {
  const document = input.document();
  const { bytes, mediaType } = document.payload();
  const inline = input.has('header') ? { [input.text('header')]: input.filled('value') } : {};
  return {
    ...(input.has('protobuf') ? { protobuf: document.value() } : { bytes, contentType: mediaType }),
    key: input.has('key') ? input.filled('key') : undefined,
    headers: { ...messageHeaders.get(input.actor), ...inline },
    retain: input.has('retained'),
  };
}

function expected({ variables }: Scenario, input: StepInput): [matching: unknown, wait: MessageWait] {
  const document = input.optionalDocument();
  const wait = {
    ...input.wait,
    key: input.has('key') ? textPattern(input.text('key'), variables) : undefined,
    headers: input.has('header') ? { [input.text('header')]: textPattern(input.text('value'), variables) } : {},
  };
  return [document?.format === 'binary' ? document.payload().bytes : document?.pattern(), wait];
}

export const queueSteps: readonly BuiltInStep[] = [
  {
    notation: `{actor:publish}[ a {retained:retained} message] to ${TOPIC}${ENVELOPE}[ as {protobuf:Protobuf}]{body}`,
    summary: 'Ends when the broker has the message. A key needs Kafka, and a retained message MQTT.',
    example: 'When I publish to "ride.requested":\n  """\n  { "id": "{{uuid}}" }\n  """',
    run: (_, input) => input.actor.queue(input.optional('queue')).publish(input.filled('topic'), outgoing(input)),
  },
  {
    notation: '{actor:set} the message header "{header}" to "{value}"',
    summary: "Sends the header with the actor's later messages.",
    example: 'Given I set the message header "trace-id" to "{{uuid}}"',
    run: (_, input) =>
      messageHeaders.set(input.actor, {
        ...messageHeaders.get(input.actor),
        [input.text('header')]: input.filled('value'),
      }),
  },
  {
    notation: `${TOPIC} receives a message${ENVELOPE}[ matching{body}]`,
    waits: true,
    summary: "Each message satisfies one such claim. The tester's own messages never count.",
    example:
      'Then "ride.matched" receives a message matching:\n  """\n  { "driver": "{{any string as driver}}" }\n  """',
    run: (scenario, input) =>
      scenario.queue(input.optional('queue')).expectMessage(input.filled('topic'), ...expected(scenario, input)),
  },
  {
    notation: `${TOPIC} receives {count:int} message[s]${ENVELOPE}[ matching{body}]`,
    waits: true,
    summary: 'Exactly this many in the whole scenario.',
    example: 'Then "ride.matched" receives 3 messages',
    run: (scenario, input) =>
      scenario
        .queue(input.optional('queue'))
        .expectCount(input.filled('topic'), input.number('count'), ...expected(scenario, input)),
  },
  {
    notation: `${TOPIC} receives no message[s]${ENVELOPE}[ matching{body}]`,
    waits: true,
    summary: 'None in the whole scenario, or none that matches.',
    example: 'Then "ride.matched" receives no message',
    run: (scenario, input) =>
      scenario.queue(input.optional('queue')).expectNoMessage(input.filled('topic'), ...expected(scenario, input)),
  },
];
