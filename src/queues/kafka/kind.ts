import { z } from 'zod';
import { count, flag } from '../../config/fields.ts';
import { importPeer } from '../../files/import-module.ts';
import { hostAndPort } from '../../network/address.ts';
import { defineResource, type ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { Queue } from '../queue.ts';
import { brokerKeys, type Driver } from '../server/driver.ts';
import { ServerBroker } from '../server/server-broker.ts';
import { kafkaRecipe, locateKafka } from './recipe.ts';
import { Relay } from './relay.ts';
import { kafkaSyntax } from './syntax.ts';

const keys = {
  ...brokerKeys,
  partitions: count.pipe(z.number().min(1)).default(1).describe('How many partitions a new topic has.'),
  create_topics: flag.default(true).describe('With false, the services or the broker create the topics.'),
};

function kafkaDriver(options: z.output<z.ZodObject<typeof keys>>, context: ResourceContext): Driver {
  const load = (): Promise<typeof import('./session.ts')> =>
    importPeer('@platformatic/kafka', titleOf(context.declaration), () => import('./session.ts'));
  if (context.link && options.url !== undefined) {
    throw context.declaration.error(
      ['faults'],
      'cannot go with "url": that Kafka would tell its clients its own address',
    );
  }
  const relay = new Relay(context);
  return {
    product: 'Kafka',
    syntax: kafkaSyntax,
    carries: ['key', 'headers'],
    schemes: ['kafka', 'kafkas'],
    load,
    locate: () => locateKafka(context),
    recipe: kafkaRecipe(options.partitions, relay, context),
    greet: async (place) => (await load()).greetKafka(place),
    async connect(place, listener) {
      if (place.isOurs) relay.target = place;
      return (await load()).KafkaSession.open(place, options, relay, listener);
    },
    endpoint(place, reader) {
      const { host, port } =
        place.isOurs && reader !== 'tester'
          ? relay.addressFor(reader)
          : { host: place.host, port: [...place.ports.values()][0] ?? 0 };
      const url = place.isOurs ? `kafka://${hostAndPort(host, port)}` : place.url.href;
      return { host, ports: new Map([['kafka', port]]), url };
    },
    dispose: () => relay.close(),
  };
}

export default defineResource({
  keys,
  create: (options, context) =>
    new Queue(new ServerBroker(kafkaDriver(options, context), options, context), options, context),
});
