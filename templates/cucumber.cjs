const { profile } = require('coldframe/profile');

// Takes any of Cucumber's options.
module.exports = { default: profile({ import: ['support/**/*.ts', 'step-definitions/**/*.ts'] }) };
