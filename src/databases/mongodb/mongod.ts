import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';
import { importPeer } from '../../files/import-module.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { withDeadline } from '../../time/deadline.ts';
import { findServer } from '../hosting/binary.ts';
import type { MongoOptions } from './keys.ts';

const DOWNLOAD_DEADLINE = 600_000;

function installed({ binary, version }: MongoOptions, context: ResourceContext): string | undefined {
  return findServer(binary, version === undefined ? ['mongod'] : [], context);
}

function loadDownloader(): Promise<Pick<typeof import('mongodb-memory-server-core'), 'MongoBinary'>> {
  const neededBy = 'With no "binary", "image" or "url", a database of the type "mongodb"';
  return importPeer('mongodb-memory-server-core', neededBy, () => import('mongodb-memory-server-core'));
}

/** The given program, or the one on the PATH, or one that is downloaded once and then kept. */
export async function findMongod(options: MongoOptions, context: ResourceContext): Promise<string> {
  const found = installed(options, context);
  if (found) return found;
  const { MongoBinary } = await loadDownloader();
  try {
    return await withDeadline(DOWNLOAD_DEADLINE, 'The download', MongoBinary.getPath({ version: options.version }));
  } catch (error) {
    throw new ColdframeError(
      `mongodb-memory-server-core could not get mongod.\n${indent(messageOf(error))}\n` +
        '  Set MONGOMS_DOWNLOAD_MIRROR, or give a "binary", "image: mongo:8" or a "url".',
    );
  }
}

/** Downloads nothing. */
export async function describeMongod(options: MongoOptions, context: ResourceContext): Promise<string> {
  const found = installed(options, context);
  if (found) return `${found}, as a local process`;
  await loadDownloader();
  return 'a local process, which mongodb-memory-server-core finds or downloads at the first start';
}
