import { notInstalled } from '../../resource/program.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { findServer } from '../hosting/binary.ts';
import type { HostRecipe } from '../hosting/host.ts';
import { withConnection } from './connection.ts';

const HOW = { linux: 'sudo apt-get install redis-server', macOS: 'brew install redis', image: 'redis:8' };

interface Options {
  readonly binary?: string;
  readonly settings?: Readonly<Record<string, string>>;
}

export function findRedis({ binary }: Options, context: ResourceContext): string {
  const found = findServer(binary, ['redis-server', 'valkey-server'], context);
  if (found) return found;
  throw notInstalled('the program "redis-server"', HOW, context);
}

export function redisRecipe(options: Options, context: ResourceContext): HostRecipe {
  // Many services take only a host and a port, so there is a password only when the settings ask for one.
  const settings = { save: '', appendonly: 'no', 'protected-mode': 'no', ...options.settings };
  const spelt = (value: string): string => ({ true: 'yes', false: 'no' })[value] ?? value;
  const switches = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, spelt(value)]);
  const password = options.settings?.requirepass;
  return {
    schemes: ['redis', 'rediss'],
    port: 6379,
    own: { credentials: password ? `:${encodeURIComponent(password)}` : '', path: '0', query: '' },
    keysOf: { process: ['binary'], ownServer: ['settings'] },
    process: (ports) => ({
      command: [
        findRedis(options, context),
        '--bind',
        context.site.bindAddress,
        '--port',
        String(ports.get('redis')),
        ...switches,
      ],
      cwd: context.janitor.temporaryFolder('redis'),
      environment: {},
    }),
    // The images of Redis and Valkey put their own program before a command of switches.
    container: () => ({ command: switches, environment: {}, tmpfs: ['/data'] }),
    // A server that is still loading answers this with an error.
    greet: (url) => withConnection(url, (connection) => connection.send('DBSIZE')),
  };
}
