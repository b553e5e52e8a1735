import { expect, test } from 'vitest';
import { importPeer } from '../../src/files/import-module.ts';
import { ownManifest } from '../../src/files/manifest.ts';
import { OLDEST_PEERS } from '../../src/files/peer-versions.ts';
import { project } from '../support/project.ts';

function importAt(install, name, version) {
  const { folder } = project({ [`node_modules/${name}/package.json`]: JSON.stringify({ version }) });
  return importPeer(install, 'A kind', async () => 'loaded', folder);
}

test("no optional peer keeps npm from installing Coldframe beside a service's own, and each has an oldest release", () => {
  const { peerDependencies, peerDependenciesMeta } = ownManifest();
  const optional = Object.keys(peerDependenciesMeta).sort();
  expect(Object.keys(OLDEST_PEERS).sort()).toEqual(optional);
  expect(optional.filter((name) => peerDependencies[name] !== '*')).toEqual([]);
});

test.each([
  ['redis', 'redis', '4.7.1', 'redis@5'],
  ['mysql2', 'mysql2', '3.9.0', 'mysql2@3'],
  ['better-sqlite3@12', 'better-sqlite3', '9.6.0', 'better-sqlite3@12'],
  ['smtp-server postal-mime', 'postal-mime', '2.0.0', 'postal-mime@4'],
  ['@platformatic/kafka', '@platformatic/kafka', '1.4.0', '@platformatic/kafka@1'],
])('%s is refused when it is too old, with the command that mends that', async (install, name, version, wanted) => {
  await expect(importAt(install, name, version)).rejects.toThrow(
    `A kind needs ${name} ${OLDEST_PEERS[name]} or later, and ${version} is installed. Run: npm install --save-dev ${wanted}\n`,
  );
});

test.each(['0.10.0', '1.2.0', '99.0.0'])('amqplib %s is loaded', async (version) => {
  expect(await importAt('amqplib', 'amqplib', version)).toBe('loaded');
});
