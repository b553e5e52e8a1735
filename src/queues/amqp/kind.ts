import { z } from 'zod';
import { importPeer } from '../../files/import-module.ts';
import { hostAndPort } from '../../network/address.ts';
import { defineResource, type ResourceContext } from '../../resource/resource.ts';
import { placementOf } from '../../resource/server.ts';
import { titleOf } from '../../resource/title.ts';
import { Queue } from '../queue.ts';
import { brokerKeys, type Driver, type Place } from '../server/driver.ts';
import { callApi } from '../server/http-api.ts';
import { credentialsOf } from '../server/place.ts';
import { ServerBroker } from '../server/server-broker.ts';
import { locateRabbit, rabbitRecipe } from './recipe.ts';
import { Routes } from './routes.ts';
import { VirtualHost } from './virtual-host.ts';

const keys = {
  ...brokerKeys,
  exchange: z.string().default('amq.topic').describe('The exchange of the topics that name none.'),
  management_url: z
    .url()
    .optional()
    .describe('With "url": the management API. Default: port 15672 of the same host, with the same user.'),
};

function amqpDriver(options: z.output<z.ZodObject<typeof keys>>, context: ResourceContext): Driver {
  const placement = placementOf(options, context);
  const routes = new Routes(options.exchange);
  const load = (): Promise<typeof import('./session.ts')> =>
    importPeer('amqplib', titleOf(context.declaration), () => import('./session.ts'));
  const isGuest = placement === 'url' && !options.reset;
  const laneHost = placement === 'url' && options.reset ? `coldframe-${context.laneId}-${context.name}` : undefined;
  let remove: (() => Promise<void>) | undefined;

  const urlOf = (place: Place): URL => {
    const url = new URL(place.url);
    if (!url.username) [url.username, url.password] = ['guest', 'guest'];
    if (laneHost) url.pathname = `/${encodeURIComponent(laneHost)}`;
    return url;
  };
  const apiOf = (place: Place): URL => {
    const usual = `http://${hostAndPort(place.host, place.ports.get('management') ?? 15_672)}`;
    const api = new URL((!place.isOurs && options.management_url) || usual);
    if (!api.username) ({ username: api.username, password: api.password } = urlOf(place));
    return api;
  };
  const prepare = async (place: Place): Promise<VirtualHost> => {
    const host = new VirtualHost(apiOf(place), laneHost ?? '/');
    if (laneHost && !remove) {
      const module = new URL('./virtual-host.js', import.meta.url).href;
      const forget = context.janitor.watch({ kind: 'task', module, data: { api: apiOf(place).href, name: laneHost } });
      remove = () => host.remove().finally(forget);
    }
    await host.prepare(credentialsOf(urlOf(place)).user);
    return host;
  };

  return {
    product: 'RabbitMQ',
    syntax: routes,
    carries: ['headers'],
    schemes: ['amqp', 'amqps'],
    keepsLanesApart: !isGuest,
    load,
    locate: () => locateRabbit(context),
    recipe: rabbitRecipe(placement === 'container', context),
    async greet(place) {
      if (!isGuest) await callApi(apiOf(place), 'GET', '/api/vhosts');
      if (!laneHost) await (await (await load()).connectAmqp(urlOf(place))).close();
    },
    async connect(place, listener) {
      const host = isGuest ? undefined : await prepare(place);
      const { AmqpSession } = await load();
      return AmqpSession.open({
        url: urlOf(place),
        host,
        isOurServer: place.isOurs,
        routes,
        topics: options.topics,
        context,
        listener,
      });
    },
    endpoint(place) {
      const url = urlOf(place);
      const vhost = decodeURIComponent(url.pathname.slice(1)) || '/';
      const ports = new Map([...place.ports].filter(([name]) => name === 'amqp' || name === 'management'));
      return { host: place.host, ports, url: url.href, properties: { ...credentialsOf(url), vhost } };
    },
    dispose: async () => remove?.(),
  };
}

export default defineResource({
  keys,
  create: (options, context) =>
    new Queue(new ServerBroker(amqpDriver(options, context), options, context), options, context),
});
