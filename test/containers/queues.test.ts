import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brokers, KAFKA_HOME } from '../queues/brokers.ts';
import { project, ROOT, startLane } from '../support/project.ts';
import { describeOnEngine, docker, NODE } from './support.ts';

const pathOf = (program) =>
  realpathSync(execFileSync('sh', ['-c', `command -v ${program}`], { encoding: 'utf8' }).trim());

// As the official image does, it turns each KAFKA_ variable into a property.
const KAFKA_ENTRYPOINT = `
  cd /tmp
  env | awk -F= '/^KAFKA_/ { name = tolower(substr($1, 7)); gsub("_", ".", name); print name "=" $2 }' >server.properties
  java() { "$JAVA" -XX:TieredStopAtLevel=1 -cp '/libs/*' "$@"; }
  java kafka.tools.StorageTool format --ignore-formatted --cluster-id AAAAAAAAAAAAAAAAAAAABg -c server.properties
  java kafka.Kafka server.properties`;

/** Arguments of .ci/image-from-host, for images that take the same arguments and variables as the official ones. */
const standIns = {
  mosquitto: (tag) => [tag, `${pathOf('mosquitto')}=/usr/sbin/mosquitto`],
  nats: (tag) => ['--change', 'ENTRYPOINT ["/nats-server"]', tag, `${pathOf('nats-server')}=/nats-server`],
  nsq: (tag) => [tag, `${pathOf('nsqd')}=/nsqd`],
  kafka(tag) {
    const home = join(pathOf('java'), '../..');
    const script = project({ run: KAFKA_ENTRYPOINT }).path('run');
    const changes = [`ENV JAVA=${home}/bin/java`, 'CMD ["sh", "/run-kafka"]'].flatMap((line) => ['--change', line]);
    return [
      ...changes,
      tag,
      `${script}=/run-kafka`,
      `${KAFKA_HOME}/libs=/libs`,
      ...['bin', 'conf', 'lib'].map((part) => join(home, part)),
    ];
  },
};

for (const [name, standIn] of Object.entries(standIns)) {
  const { type, needs } = brokers[name];

  const body = () =>
    test('serves the tester, a process and a container, and resets', async () => {
      const image = `coldframe.test/${name}`;
      execFileSync(join(ROOT, '.ci/image-from-host'), standIn(image), { stdio: 'pipe' });
      const echo = (main, prefix) => ({
        command: ['node', main, type, `\${events.url}`, prefix],
        ready: { log: 'subscribed' },
      });
      const lane = await startLane(
        JSON.stringify({
          timeouts: { wait: '20s', ready: '100s' },
          queues: { events: { type, image, topics: ['p.in', 'p.out', 'c.in', 'c.out'] } },
          services: {
            process: echo(join(ROOT, 'test/queues/echo/main.js'), 'p'),
            container: {
              ...echo('/app/echo/main.js', 'c'),
              image: NODE,
              volumes: [
                `${join(ROOT, 'test/queues/echo')}:/app/echo:ro`,
                `${join(ROOT, 'package.json')}:/app/package.json:ro`,
                `${realpathSync(join(ROOT, 'node_modules'))}:/app/node_modules:ro`,
              ],
            },
          },
        }),
      );
      const round = (text) =>
        lane.scenario(async (scenario) => {
          for (const prefix of ['p', 'c']) {
            await scenario.queue().publish(`${prefix}.in`, { text });
            await scenario.queue().expectMessage(`${prefix}.out`, text);
            expect(scenario.queue().messages(`${prefix}.out`)).toHaveLength(1);
          }
        });

      await round('first');
      await lane.scenario(async (scenario) => {
        await scenario.service('container').kill();
        await scenario.queue().publish('c.in', { text: 'left over' });
      });
      await round('second');

      // Coming back is the same for every image, and Kafka's second start is slow.
      if (name !== 'nats') return;
      const dying = lane.scenario(async (scenario) => {
        await docker('kill', await docker('ps', '--quiet', '--filter', `ancestor=${image}`));
        await scenario.queue().expectNoMessage('p.out', undefined, { for: 60_000 });
      });
      await expect(dying).rejects.toThrow(/Queue "events"/);
      await round('third');
    });

  describeOnEngine(`${name} as a container`, ['node'], body, needs);
}
