import { z } from 'zod';
import { oneOrMany } from '../../config/fields.ts';
import { hostAndPort } from '../../network/address.ts';
import { requireProgram } from '../../resource/program.ts';
import { defineResource, type ResourceContext } from '../../resource/resource.ts';
import { Queue } from '../queue.ts';
import { brokerKeys, type Driver, type Place } from '../server/driver.ts';
import { callApi } from '../server/http-api.ts';
import { ServerBroker } from '../server/server-broker.ts';
import { NsqSession } from './session.ts';

const INSTALLATION = {
  linux: 'git clone https://github.com/nsqio/nsq && cd nsq && go install ./apps/nsqd',
  macOS: 'brew install nsq',
  image: 'nsqio/nsq',
};

// By default it holds a delivery back for 250 ms, in the hope of more.
const FLAGS = ['--output-buffer-timeout=1ms', '--min-output-buffer-timeout=1ms', '--log-level=warn'];

const keys = {
  ...brokerKeys,
  http_url: z.url().optional().describe('With "url": nsqd\'s HTTP address. Default: port 4151 of the same host.'),
  channels: z
    .record(z.string(), oneOrMany(z.string()))
    .default({})
    .describe('Channels to make before the services start, by topic, for a service that subscribes late.'),
};

function nsqDriver(options: z.output<z.ZodObject<typeof keys>>, context: ResourceContext): Driver {
  const locate = (): string => requireProgram('nsqd', INSTALLATION, context);
  const apiOf = ({ host, ports, isOurs }: Place): URL =>
    new URL((!isOurs && options.http_url) || `http://${hostAndPort(host, ports.get('http') ?? 4151)}`);
  let folder: string | undefined;
  return {
    product: 'NSQ',
    syntax: {
      isWildcard: () => false,
      covers: (wide, narrow) => wide === narrow,
      problem: (topic) =>
        /^[\w.-]+(#ephemeral)?$/.test(topic) && topic.length <= 64
          ? undefined
          : 'a topic is up to 64 letters, digits, ".", "_" and "-", with no wildcards',
    },
    carries: [],
    schemes: ['nsq', 'tcp'],
    locate,
    recipe: {
      ports: { tcp: 4150, http: 4151 },
      process(ports) {
        folder ??= context.janitor.temporaryFolder('nsq');
        const where = [...ports].map(
          ([name, port]) => `--${name}-address=${hostAndPort(context.site.bindAddress, port)}`,
        );
        return { command: [locate(), ...where, `--data-path=${folder}`, ...FLAGS], cwd: folder, environment: {} };
      },
      container: () => ({ command: ['/nsqd', ...FLAGS], environment: {} }),
    },
    greet: async (place) => void (await callApi(apiOf(place), 'GET', '/ping')),
    connect: (place, listener) =>
      new NsqSession(place, apiOf(place), options, `coldframe-${context.laneId}#ephemeral`).open(listener),
    endpoint(place) {
      const api = apiOf(place);
      const ports = new Map([...place.ports, ['http', Number(api.port || 80)]]);
      return { host: place.host, ports, url: place.url.href, properties: { http_url: api.origin } };
    },
  };
}

export default defineResource({
  keys,
  create: (options, context) =>
    new Queue(new ServerBroker(nsqDriver(options, context), options, context), options, context),
});
