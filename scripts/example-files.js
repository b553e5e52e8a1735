/** What a working copy of the example needs from the checkout. */
export const EXAMPLE_FILES = [
  'cucumber.js',
  'actions',
  'features',
  'step-definitions',
  'support',
  'mocks',
  'environments',
  'examples/rides',
];
