import type { BuiltInStep } from '../built-in-step.ts';

export const faultSteps: readonly BuiltInStep[] = [
  {
    notation: 'the link to "{name}" is {state:cut|restored}',
    summary:
      'Resets every connection that the services have or make to a resource marked `faults: true`. Undone after the scenario.',
    example: 'When the link to "db" is cut',
    run: (scenario, input) => scenario.link(input.text('name'))[input.text('state') === 'cut' ? 'cut' : 'restore'](),
  },
  {
    notation: 'the link to "{name}" is delayed by {delay:duration}',
    summary: 'Makes each round trip that much longer, until the link is restored or the scenario ends.',
    example: 'When the link to "db" is delayed by 200 ms',
    run: (scenario, input) => scenario.link(input.text('name')).delay(input.duration('delay') ?? 0),
  },
];
