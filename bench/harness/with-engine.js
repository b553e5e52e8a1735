// Runs under .ci/with-docker: makes the images, runs the comparisons that need them, and leaves the results in a file.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { compare } from './compare.js';
import { benchPath } from './scratch.js';

const { names, options, file } = JSON.parse(process.argv[2]);
execFileSync(benchPath('../.ci/base-images'), ['node-packages', 'postgres']);
execFileSync('docker', ['build', '--quiet', '--tag', 'coldframe.test/orders', benchPath('service')], { stdio: 'pipe' });

const results = {};
for (const name of names) results[name] = await compare(name, options);
writeFileSync(file, JSON.stringify(results));
