import { importPeer } from '../../files/import-module.ts';
import { requireProgram } from '../../resource/program.ts';
import { defineResource, type ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { Queue } from '../queue.ts';
import { type BrokerOptions, brokerKeys, type Driver } from '../server/driver.ts';
import { ServerBroker } from '../server/server-broker.ts';
import type { Buckets } from './streams.ts';
import { natsSyntax } from './syntax.ts';

const INSTALLATION = { linux: 'sudo apt-get install nats-server', macOS: 'brew install nats-server', image: 'nats:2' };

function natsDriver({ topics }: BrokerOptions, context: ResourceContext): Driver {
  const locate = (): string => requireProgram('nats-server', INSTALLATION, context);
  const load = (): Promise<typeof import('./session.ts')> =>
    importPeer('@nats-io/transport-node', titleOf(context.declaration), () => import('./session.ts'));
  const buckets: Buckets = new Map();
  let folder: string | undefined;
  return {
    product: 'NATS',
    syntax: natsSyntax,
    carries: ['headers'],
    schemes: ['nats', 'tls'],
    load,
    locate,
    recipe: {
      ports: { nats: 4222 },
      process(ports) {
        folder ??= context.janitor.temporaryFolder('nats');
        const where = ['--addr', context.site.bindAddress, '--port', String(ports.get('nats'))];
        return { command: [locate(), ...where, '--jetstream', '--store_dir', folder], cwd: folder, environment: {} };
      },
      // Each variant of the official image passes flags on to the server.
      container: () => ({ command: ['--jetstream', '--store_dir', '/tmp/nats'], environment: {} }),
    },
    greet: async (place) => (await (await load()).connectNats(place)).close(),
    connect: async (place, listener) => (await load()).openSession(place, topics, buckets, listener),
  };
}

export default defineResource({
  keys: brokerKeys,
  create: (options, context) =>
    new Queue(new ServerBroker(natsDriver(options, context), options, context), options, context),
});
