import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK } from '../../network/address.ts';
import { requireProgram } from '../../resource/program.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import type { Driver } from '../server/driver.ts';

const INSTALLATION = {
  linux: 'sudo apt-get install rabbitmq-server',
  macOS: 'brew install rabbitmq',
  image: 'rabbitmq:4',
};

/** In milliseconds: how often a quorum queue counts its messages. Only then does it tell of unacknowledged ones. */
export const QUORUM_TICK = 50;
const QUICK_TICKS = `-rabbit quorum_tick_interval ${QUORUM_TICK}`;

/** What Linux packages put on the PATH is a wrapper that switches to the system's user and folders. */
const BEHIND_THE_WRAPPER = '/usr/lib/rabbitmq/bin/rabbitmq-server';

// Left alone, Erlang starts its port mapper as a daemon that listens everywhere and outlives the server.
const WITH_OWN_PORT_MAPPER = 'epmd & exec "$0"';

export function locateRabbit(context: ResourceContext): string {
  const found = requireProgram('rabbitmq-server', INSTALLATION, context);
  return /^\/(usr\/)?sbin\//.test(found) && existsSync(BEHIND_THE_WRAPPER) ? BEHIND_THE_WRAPPER : found;
}

export function rabbitRecipe(isContainer: boolean, context: ResourceContext): Driver['recipe'] {
  let folder: string | undefined;
  return {
    ports: { amqp: 5672, management: 15_672, ...(isContainer ? {} : { epmd: 4369, distribution: 25_672 }) },
    process(ports) {
      folder ??= context.janitor.temporaryFolder('rabbitmq');
      const { bindAddress } = context.site;
      const settings = [
        `listeners.tcp.1 = ${bindAddress}:${ports.get('amqp')}`,
        `management.tcp.ip = ${bindAddress}`,
        `management.tcp.port = ${ports.get('management')}`,
        'loopback_users = none',
        // As in the official image.
        'management_agent.disable_metrics_collector = true',
        'log.console.level = warning',
      ];
      writeFileSync(join(folder, 'rabbitmq.conf'), `${settings.join('\n')}\n`);
      const environment = {
        HOME: folder,
        ERL_EPMD_ADDRESS: LOOPBACK,
        ERL_EPMD_PORT: String(ports.get('epmd')),
        // Also reaches the short-lived nodes that the server starts.
        ERL_AFLAGS: `-kernel inet_dist_use_interface {127,0,0,1} ${QUICK_TICKS}`,
        RABBITMQ_NODENAME: `coldframe-${context.laneId}@localhost`,
        RABBITMQ_DIST_PORT: String(ports.get('distribution')),
        RABBITMQ_CONF_ENV_FILE: join(folder, 'rabbitmq-env.conf'),
        RABBITMQ_CONFIG_FILE: join(folder, 'rabbitmq.conf'),
        RABBITMQ_CONFIG_FILES: join(folder, 'conf.d'),
        RABBITMQ_ADVANCED_CONFIG_FILE: join(folder, 'advanced.config'),
        RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, 'enabled_plugins'),
        RABBITMQ_ENABLED_PLUGINS: 'rabbitmq_management',
        RABBITMQ_MNESIA_BASE: join(folder, 'data'),
        RABBITMQ_LOG_BASE: folder,
        RABBITMQ_LOGS: '-',
      };
      const command = ['sh', '-c', WITH_OWN_PORT_MAPPER, locateRabbit(context)];
      return { command, cwd: folder, environment, stopSignal: 'SIGKILL' };
    },
    container: () => ({
      environment: { RABBITMQ_ENABLED_PLUGINS: 'rabbitmq_management', ERL_AFLAGS: QUICK_TICKS },
      login: { RABBITMQ_DEFAULT_USER: 'guest', RABBITMQ_DEFAULT_PASS: 'guest', RABBITMQ_DEFAULT_VHOST: '/' },
      stopSignal: 'SIGKILL',
    }),
  };
}
