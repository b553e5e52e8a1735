import { ColdframeError } from '../errors/coldframe-error.ts';
import { findPackage, readManifest } from './manifest.ts';

/**
 * The oldest release of each optional peer that Coldframe works with. package.json allows any, because npm would
 * otherwise refuse to install Coldframe beside a service's own driver, even where Coldframe never loads it.
 */
export const OLDEST_PEERS: Readonly<Record<string, string>> = {
  '@nats-io/transport-node': '3.4.0',
  '@platformatic/kafka': '1.35.0',
  amqplib: '0.10.0',
  'better-sqlite3': '12.0.0',
  mongodb: '6.0.0',
  'mongodb-memory-server-core': '10.0.0',
  msw: '2.15.0',
  mysql2: '3.11.0',
  'postal-mime': '4.2.0',
  redis: '5.0.0',
  'smtp-server': '3.21.7',
};

/** Judges the copy that an import from `folder` would get, if there is one. */
export async function refuseOldPeer(name: string, neededBy: string, folder: string): Promise<void> {
  const oldest = OLDEST_PEERS[name];
  const installed = findPackage(name, folder);
  const version = installed && readManifest(installed).version;
  if (!oldest || !version) return;
  const { default: isOlder } = await import('semver/functions/lt.js');
  if (!isOlder(version, oldest)) return;
  throw new ColdframeError(
    `${neededBy} needs ${name} ${oldest} or later, and ${version} is installed. ` +
      `Run: npm install --save-dev ${name}@${Number.parseInt(oldest, 10)}\n` +
      `If your service must stay on ${version}, give the acceptance tests a package.json of their own.`,
  );
}
