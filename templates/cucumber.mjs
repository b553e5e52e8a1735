import { profile } from 'coldframe/profile';

// Takes any of Cucumber's options.
export default profile({ import: ['support/**/*.ts', 'step-definitions/**/*.ts'] });
