export const NAMES = ['a', 'b', 'c', 'd', 'e', 'f'];

/** A project whose hooks only say when they would start and stop a lane. */
export const SHARDED = {
  'support/hooks.ts': `
    import { AfterAll, BeforeAll } from '@cucumber/cucumber';
    BeforeAll(() => console.error('the lane starts'));
    AfterAll((done) => done(console.error('the lane stops')));`,
  'support/world.ts': `
    import { Then } from '@cucumber/cucumber';
    import { useColdframe } from 'coldframe/cucumber';
    useColdframe({ without: 'all' });
    Then('it runs', () => process.env.RESULT);`,
  'features/a.feature': `Feature: f\n${NAMES.map((name) => `  Scenario: ${name}\n    Then it runs\n`).join('')}`,
};
