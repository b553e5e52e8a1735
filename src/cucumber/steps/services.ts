import type { BuiltInStep } from '../built-in-step.ts';

const CONTROLS = { restarted: 'restart', stopped: 'stop', killed: 'kill', started: 'start' } as const;

export const serviceSteps: readonly BuiltInStep[] = [
  {
    notation: '"{service}" runs with{table}',
    summary: 'Restarts the service with these variables. Undone after the scenario.',
    example: 'Given "rides" runs with:\n  | CANCELLATION_FEE | 0 |',
    run: (scenario, input) =>
      scenario
        .service(input.text('service'))
        .runWith(Object.fromEntries(input.pairs().map(([name, value]) => [name, scenario.fill(value)]))),
  },
  {
    notation: '"{service}" is {control:restarted|stopped|killed|started}',
    summary: 'Ends when the service is ready, or gone. Undone after the scenario.',
    example: 'When "rides" is restarted',
    run: (scenario, input) =>
      scenario.service(input.text('service'))[CONTROLS[input.text('control') as keyof typeof CONTROLS]](),
  },
  {
    notation: '"{service}" may exit',
    summary: 'For the rest of the scenario it is no failure if the service ends by itself, or does not start.',
    example: 'Given "rides" may exit',
    run: (scenario, input) => scenario.service(input.text('service')).allowExit(),
  },
  {
    notation: '"{service}" logs "{text}"',
    waits: true,
    summary: 'A line that the service wrote in this scenario holds the text.',
    example: 'Then "rides" logs "matched ride {{rideId}}"',
    run: (scenario, input) => scenario.service(input.text('service')).expectLog(input.text('text'), input.wait),
  },
  {
    notation: '"{service}" does not log "{text}"',
    waits: true,
    summary: 'No line that the service wrote in this scenario holds the text.',
    example: 'Then "rides" does not log "card number"',
    run: (scenario, input) => scenario.service(input.text('service')).expectNoLog(input.text('text'), input.wait),
  },
  {
    notation: '"{service}" exited with code {code:int}',
    waits: true,
    summary: 'After `is stopped`, or after `may exit` and whatever makes it end.',
    example: 'Then "rides" exited with code 0',
    run: (scenario, input) => scenario.service(input.text('service')).expectExit(input.number('code'), input.wait),
  },
];
