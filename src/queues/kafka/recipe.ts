import { randomBytes } from 'node:crypto';
import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Address, hostAndPort, LOOPBACK } from '../../network/address.ts';
import { lookFor, notInstalled, requireProgram } from '../../resource/program.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { runCommand } from '../../runtimes/process/run-command.ts';
import type { Driver } from '../server/driver.ts';
import { addressOf } from '../server/place.ts';
import type { Relay } from './relay.ts';

const INSTALLATION = {
  linux: 'unpack Kafka 4 from https://kafka.apache.org/downloads, then: export KAFKA_HOME=/path/to/kafka',
  macOS: 'brew install kafka',
  image: 'apache/kafka:4.1.1',
};
const JAVA = { ...INSTALLATION, linux: 'sudo apt-get install default-jre-headless', macOS: 'brew install openjdk' };

/** A listener for each reader, as each must be told an address that it can reach. The broker itself is one. */
const PORTS = { tester: 9092, process: 9094, container: 9095, internal: 9096, controller: 9093 };

/** The folder of Kafka's jars. */
export function locateKafka(context: ResourceContext): string {
  const { KAFKA_HOME } = context.config.variables;
  const script = lookFor('kafka-server-start.sh', context) ?? lookFor('kafka-server-start', context);
  const home = KAFKA_HOME || (script && join(realpathSync(script), '../..'));
  const libs = home && ['libs', 'libexec/libs'].map((folder) => join(home, folder)).find((path) => existsSync(path));
  if (libs) return libs;
  throw notInstalled(KAFKA_HOME ? `Kafka's "libs" folder in ${KAFKA_HOME}` : 'Kafka', INSTALLATION, context);
}

export function kafkaRecipe(partitions: number, relay: Relay, context: ResourceContext): Driver['recipe'] {
  const settings = async (bound: Address, self: string, tester: string): Promise<Record<string, string | number>> => {
    await relay.listen();
    const at = (host: string, name: string): string => hostAndPort(host, bound.ports.get(name) ?? 0);
    const names = Object.keys(PORTS);
    const advertised = {
      tester,
      process: hostAndPort(relay.addressFor('process').host, relay.addressFor('process').port),
      container: hostAndPort(relay.addressFor('container').host, relay.addressFor('container').port),
      internal: at(self, 'internal'),
      controller: at(self, 'controller'),
    };
    return {
      'node.id': 1,
      'process.roles': 'broker,controller',
      listeners: names.map((name) => `${name.toUpperCase()}://${at(bound.host, name)}`).join(),
      'advertised.listeners': Object.entries(advertised)
        .flatMap(([name, address]) => (name === 'controller' ? [] : [`${name.toUpperCase()}://${address}`]))
        .join(),
      'listener.security.protocol.map': names.map((name) => `${name.toUpperCase()}:PLAINTEXT`).join(),
      'inter.broker.listener.name': 'INTERNAL',
      'controller.listener.names': 'CONTROLLER',
      'controller.quorum.voters': `1@${advertised.controller}`,
      'num.partitions': partitions,
      'group.initial.rebalance.delay.ms': 0,
      'offsets.topic.num.partitions': 1,
      'offsets.topic.replication.factor': 1,
      'transaction.state.log.num.partitions': 1,
      'transaction.state.log.replication.factor': 1,
      'transaction.state.log.min.isr': 1,
      'share.coordinator.state.topic.replication.factor': 1,
      'share.coordinator.state.topic.min.isr': 1,
      'log.cleaner.dedupe.buffer.size': 4 << 20,
      // After a crash, its successor may not register until this has run out.
      'broker.session.timeout.ms': 3000,
      'broker.heartbeat.interval.ms': 200,
    };
  };

  let folder: string | undefined;
  return {
    ports: PORTS,
    async process(ports) {
      const isNew = folder === undefined;
      folder ??= context.janitor.temporaryFolder('kafka');
      const { site, config, janitor } = context;
      const self = site.hostFor('tester');
      const all = await settings({ host: site.bindAddress, ports }, self, addressOf({ host: self, ports }));
      const lines = Object.entries({ ...all, 'log.dirs': 'data' }).map(([name, value]) => `${name}=${value}\n`);
      writeFileSync(join(folder, 'server.properties'), lines.join(''));
      const java = [
        requireProgram(
          config.variables.JAVA_HOME ? join(config.variables.JAVA_HOME, 'bin/java') : 'java',
          JAVA,
          context,
        ),
        ...[
          '-Xmx512m',
          '-XX:+UseSerialGC',
          '-XX:TieredStopAtLevel=1',
          '-XX:-UsePerfData',
          `-Djava.io.tmpdir=${folder}`,
        ],
        ...['-cp', join(locateKafka(context), '*')],
      ];
      if (isNew) {
        const format = ['kafka.tools.StorageTool', 'format', `--cluster-id=${randomBytes(16).toString('base64url')}`];
        const launch = {
          command: [...java, ...format, '-c', 'server.properties'],
          cwd: folder,
          environment: config.variables,
        };
        const { code, output } = await runCommand(launch, janitor, AbortSignal.timeout(config.settings.timeouts.ready));
        if (code !== 0) throw new Error(`formatting its storage failed:\n${output}`);
      }
      return {
        command: [...java, 'kafka.Kafka', 'server.properties'],
        cwd: folder,
        environment: {},
        stopSignal: 'SIGKILL',
      };
    },
    async container(address) {
      const bound = { host: '0.0.0.0', ports: new Map(Object.entries(PORTS)) };
      const all = await settings(bound, LOOPBACK, addressOf(address('tester')));
      // An empty host means every address, and unlike 0.0.0.0 is allowed for a listener that is not advertised.
      const variables = Object.entries(all).map(([name, value]) => [
        `KAFKA_${name.toUpperCase().replaceAll('.', '_')}`,
        String(value).replaceAll('0.0.0.0', ''),
      ]);
      return { environment: Object.fromEntries(variables), stopSignal: 'SIGKILL' };
    },
  };
}
