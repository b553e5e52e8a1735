import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { requireProgram } from '../../resource/program.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import type { ContainerLaunch } from '../../runtimes/container-host.ts';
import type { BrokerOptions, Driver } from '../server/driver.ts';
import type { RetainedMemory } from './retained.ts';
import { mqttSyntax } from './syntax.ts';

const INSTALLATION = {
  linux: 'sudo apt-get install mosquitto',
  macOS: 'brew install mosquitto',
  image: 'eclipse-mosquitto:2',
};

function mosquittoConfig(port: number, address: string): string {
  return [
    `listener ${port} ${address}`,
    'allow_anonymous true',
    'set_tcp_nodelay true',
    'max_queued_messages 0',
    'log_dest stderr',
    // The only place where it tells which lasting sessions there are.
    'log_dest topic',
    // Its debug lines tell of each delivery and acknowledgement.
    'log_type all',
    'log_timestamp false',
    '',
  ].join('\n');
}

export function mqttDriver(options: BrokerOptions & { server: string }, context: ResourceContext): Driver {
  const locate = (): string => requireProgram('mosquitto', INSTALLATION, context);
  const isMosquitto = options.server === 'mosquitto' || /mosquitto/.test(options.image ?? '');
  const memory: RetainedMemory = { used: new Set(), baseline: new Map() };
  return {
    product: 'MQTT',
    syntax: mqttSyntax,
    carries: ['headers', 'retain'],
    schemes: ['mqtt', 'mqtts', 'ws', 'wss'],
    locate,
    recipe: {
      ports: { mqtt: 1883 },
      process(ports) {
        const cwd = context.janitor.temporaryFolder('mosquitto');
        const file = join(cwd, 'mosquitto.conf');
        writeFileSync(file, mosquittoConfig(ports.get('mqtt') ?? 0, context.site.bindAddress));
        return { command: [locate(), '-c', file], cwd, environment: {} };
      },
      container(): ContainerLaunch {
        if (!isMosquitto) return { environment: {} };
        const script = 'printf %s "$MOSQUITTO_CONF" >/tmp/mosquitto.conf && exec mosquitto -c /tmp/mosquitto.conf';
        return { command: ['sh', '-c', script], environment: { MOSQUITTO_CONF: mosquittoConfig(1883, '0.0.0.0') } };
      },
    },
    async greet({ url }) {
      const { connectMqtt } = await import('./client.ts');
      await (await connectMqtt(url)).endAsync();
    },
    async connect(place, listener, output) {
      const { MqttSession } = await import('./session.ts');
      const notice = (text: string): void => context.notice(`${titleOf(context.declaration)}: ${text}`);
      return MqttSession.open({ place, topics: options.topics, memory, listener, output, notice });
    },
  };
}
