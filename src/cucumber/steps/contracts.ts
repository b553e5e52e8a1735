import type { BuiltInStep } from '../built-in-step.ts';

export const contractSteps: readonly BuiltInStep[] = [
  {
    notation: 'the contract of "{name}" is ignored',
    summary:
      'For the rest of the scenario, that mock or service may break its OpenAPI document. The tag `@ignore-contract:NAME` does the same.',
    example: 'Given the contract of "payments" is ignored',
    run: (scenario, input) => scenario.ignoreContract(input.text('name')),
  },
  {
    notation: 'all contracts are ignored',
    summary: 'The same for every mock and service, as is the tag `@ignore-contracts`.',
    example: 'Given all contracts are ignored',
    run: (scenario) => scenario.ignoreContract(),
  },
];
