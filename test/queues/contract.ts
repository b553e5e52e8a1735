import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { Lane } from 'coldframe';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { brokers, echoProject, processesMarked } from './brokers.ts';

const ROUNDS = 200;

const FEATURE = `
  Feature: one file for every broker
    Scenario Outline: a message is passed on
      When I publish to "shop.in":
        """
        { "id": 9007199254740993, "n": <n> }
        """
      Then "shop.out" receives a message matching:
        """
        { "id": 9007199254740993, "n": <n> }
        """
      And "shop.out" receives 1 message
      Examples:
        | n |
        | 1 |
        | 2 |`;

/** The janitor shares its standard error, so that closes only when the janitor is done. */
const KILLED_RUN = `
  import { Lane } from 'coldframe';
  const lane = await Lane.start({ onNotice() {} });
  await lane.scenario(async (scenario) => {
    await scenario.service('echo').kill();
    await scenario.queue().publish('doomed.in', { text: 'left over' });
    process.kill(process.pid, 'SIGKILL');
  });`;

/** What every broker must do. `more` adds a broker's own tests, which share the lane. */
export function queueContract(name, more = () => {}) {
  const broker = brokers[name];
  const isEmbedded = name === 'embedded';
  const needsProc = isEmbedded || process.platform === 'linux' ? undefined : 'it finds the broker through /proc';

  describeWith([...broker.needs, needsProc], name, () => {
    const mark = randomUUID();
    const notices = [];
    let project;
    let lane;

    beforeAll(async () => {
      const topics = [
        'app.ask',
        'app.kept',
        ...(broker.wildcard?.slice(0, 1) ?? []),
        ...(broker.type === 'amqp' ? ['/app', 'nowhere/x'] : []),
      ];
      project = echoProject(broker, 'app', { topics, faults: true, environment: { BROKER_MARK: mark } });
      lane = await Lane.start(project.laneOptions({ onNotice: (text) => notices.push(text) }));
    });
    afterAll(async () => {
      await lane?.stop();
      project.remove();
      expect(processesMarked(mark)).toEqual([]);
    });

    const logged = (scenario) =>
      scenario.journal
        .of('log')
        .map(({ text }) => text)
        .filter((text) => text.startsWith('got'));

    /** Until nsqd has noticed, it hands messages to the dead client, and takes them back only after a minute. */
    async function killEcho(scenario) {
      await scenario.service('echo').kill();
      if (broker.type !== 'nsq') return;
      const stats = `${lane.addressOf('events').http_url}/stats?format=json&topic=app.in&channel=app`;
      await scenario.eventually(async () => expect(await (await fetch(stats)).text()).toContain('"client_count":0'));
    }

    /** Whatever was left over would reach the service before this message does. */
    async function expectOnlyWhatIsSentNow(scenario) {
      await scenario.queue().publish('app.in', { text: 'now' });
      await scenario.queue().expectMessage('app.out', 'now');
      await scenario.service('echo').expectLog('got now');
      expect(logged(scenario)).toEqual(['got now']);
      expect(scenario.queue().messages('app.out')).toHaveLength(1);
    }

    test('the first publish is seen, and bytes stay as they are', () =>
      lane.scenario(async (scenario) => {
        const bytes = Buffer.from([0, 255, 10, 13, 128]);
        await scenario.queue().publish('app.in', { bytes });
        expect((await scenario.queue().expectMessage('app.out')).bytes).toEqual(bytes);
      }));

    test("the tester's own messages do not count, though a service's identical ones do", () =>
      lane.scenario(async (scenario) => {
        const queue = scenario.queue();
        await Promise.all(['app.out', 'app.in', 'app.out'].map((topic) => queue.publish(topic, { text: 'same' })));
        await queue.expectCount('app.out', 1);
        await queue.expectNoMessage('app.in');
      }));

    test("a fault on the link holds the service's messages back, and not the tester's", () =>
      lane.scenario(async (scenario) => {
        scenario.link('events').delay(600_000);
        await scenario.queue().publish('app.in', { text: 'slow' });
        await scenario.queue().expectNoMessage('app.out', undefined, { for: 300 });
        scenario.link('events').restore();
        await scenario.queue().expectMessage('app.out', 'slow');
      }));

    test('a key and headers arrive, or are refused', () =>
      lane.scenario(async (scenario) => {
        const queue = scenario.queue();
        for (const [extra, value] of Object.entries({ key: 'k', headers: { 'Trace-Id': '007' } })) {
          const publishing = queue.publish('app.in', { text: extra, [extra]: value });
          if (!broker[extra]) await expect(publishing).rejects.toThrow(/cannot carry/);
          else {
            await publishing;
            await queue.expectMessage('app.out', extra, { [extra]: value });
            const other = { key: 'other', headers: { 'trace-id': '7' } }[extra];
            await queue.expectNoMessage('app.out', undefined, { [extra]: other });
          }
        }
      }));

    test('what was stored for a stopped service is gone, and its subscription is not', async () => {
      await lane.scenario(async (scenario) => {
        await killEcho(scenario);
        for (let n = 0; n < 30; n++) await scenario.queue().publish('app.in', { text: 'stored' });
      });
      await lane.reset();
      await lane.scenario(async (scenario) => {
        await expectOnlyWhatIsSentNow(scenario);
        await killEcho(scenario);
        await scenario.queue().publish('app.in', { text: 'kept' });
        await scenario.service('echo').start();
        await scenario.queue().expectMessage('app.out', 'kept');
      });
    });

    test.each(['killed', 'still running'])(
      'what a service did not acknowledge does not come back: %s',
      async (fate) => {
        await lane.scenario(async (scenario) => {
          await scenario.queue().publish('app.in', { text: 'hold' });
          await scenario.service('echo').expectLog('got hold');
          if (fate === 'killed') await killEcho(scenario);
        });
        await lane.scenario(async (scenario) => {
          await scenario.service('echo').restart();
          await expectOnlyWhatIsSentNow(scenario);
        });
      },
    );

    if (broker.delays) {
      test('a delayed message does not come in the next scenario', async () => {
        await lane.scenario(async (scenario) => {
          await scenario.queue().publish('app.in', { text: 'later' });
          await scenario.service('echo').expectLog('got later');
        });
        await lane.scenario((scenario) => scenario.service('echo').expectNoLog('got later', { for: 1000 }));
      });
    }

    test(`${ROUNDS} rounds of write, reset and check lose nothing and leave nothing`, async () => {
      for (let round = 0; round < ROUNDS; round++) {
        await lane.scenario(async (scenario) => {
          const queue = scenario.queue();
          await queue.publish('app.out', { json: { round } });
          await queue.publish('app.in', { json: { round } });
          await queue.expectMessage('app.out', { round });
          await scenario.service('echo').expectLog(`"round":${round}}`);
          expect(queue.messages('app.out').map(({ body }) => body)).toEqual([{ round }]);
          expect(logged(scenario)).toEqual([`got {"round":${round}}`]);
        });
      }
    });

    /** The shared lane's broker plays the server that a user already has. */
    function asUsersServer() {
      const address = lane.addressOf('events');
      const management = `http://${address.host}:${address['ports.management']}`;
      const extra = { nsq: { http_url: address.http_url }, amqp: { management_url: management } }[broker.type];
      return { url: address.url, ...extra };
    }

    function guestProject(prefix, keys = {}) {
      const made = echoProject(broker, prefix, { ...asUsersServer(), ...keys });
      onTestFinished(() => made.remove());
      return made;
    }

    /** A lane with no service, on the shared lane's broker. */
    async function startGuest(topics, keys = {}, options = {}) {
      const made = guestProject('unused');
      const events = { type: broker.type, topics, ...broker.keys, ...asUsersServer(), ...keys };
      made.write({ 'environments/coldframe.yml': JSON.stringify({ queues: { events } }) });
      const guest = await Lane.start(made.laneOptions(options));
      onTestFinished(() => guest.stop());
      return guest;
    }

    if (broker.wildcard) {
      test('a wildcard in "topics" covers a topic that someone else begins to use', async () => {
        const [filter, topic] = broker.wildcard;
        const other = await startGuest([topic], { reset: false });
        await lane.scenario(async (scenario) => {
          await other.scenario((theirs) => theirs.queue().publish(topic, { text: 'wild' }));
          expect(await scenario.queue().expectMessage(filter)).toMatchObject({ topic, text: 'wild' });
        });
      });
    }

    test('one feature file passes by "url", and the server keeps what the lane did not make', () =>
      lane.scenario(async (scenario) => {
        await killEcho(scenario);
        await scenario.queue().publish('app.in', { text: 'foreign' });
        const { code, output } = await guestProject('shop').write({ 'features/shop.feature': FEATURE }).cucumber();
        expect(output).toContain('2 scenarios (2 passed)');
        expect(code).toBe(0);
        await scenario.service('echo').start();
        await scenario.queue().expectMessage('app.out', 'foreign');
      }));

    test("--parallel on a user's server is refused unless each lane gets a space of its own", async () => {
      const opening = Lane.open(guestProject('shop').laneOptions({ env: { CUCUMBER_TOTAL_WORKERS: '2' } }));
      if (broker.type === 'amqp') await (await opening).stop();
      else await expect(opening).rejects.toThrow(/rules out --parallel: lanes would see each other's messages/);
    });

    if (['nats', 'nsq', 'kafka'].includes(broker.type)) {
      test("a user's server with messages on our topics is refused, and keeps them", () =>
        lane.scenario(async (scenario) => {
          await killEcho(scenario);
          await scenario.queue().publish('app.in', { text: 'precious' });
          await expect(startGuest(['app.in'])).rejects.toThrow(/already holds messages on "app.in"/);
          await (await startGuest(['app.in'], { reset: false })).stop();
          await scenario.service('echo').start();
          await scenario.queue().expectMessage('app.out', 'precious');
        }));

      test("after kill -9 a user's server has none of the lane's messages, and keeps the others", () =>
        lane.scenario(async (scenario) => {
          await killEcho(scenario);
          await scenario.queue().publish('app.in', { text: 'precious' });
          const { signal, stderr } = await guestProject('doomed').write({ 'run.js': KILLED_RUN }).spawn(['run.js'])
            .done;
          expect({ signal, stderr }).toEqual({ signal: 'SIGKILL', stderr: '' });
          await (await startGuest(['doomed.in', 'doomed.out'])).stop();
          await scenario.service('echo').start();
          await scenario.queue().expectMessage('app.out', 'precious');
        }));
    }

    more({ lane: () => lane, startGuest, notices });
    if (isEmbedded) return;

    test('the server listens on loopback alone', () => {
      const addresses = listeningAddresses(processesMarked(mark));
      expect(addresses.length).toBeGreaterThan(0);
      const loopback = /^(0100007F|0{24}01000000|0{16}FFFF00000100007F):/;
      expect(addresses.filter((address) => !loopback.test(address))).toEqual([]);
    });

    test('a server that dies fails the scenario, and is back for the next', async () => {
      const dying = lane.scenario(async (scenario) => {
        for (const pid of processesMarked(mark)) killIfThere(pid);
        await scenario.queue().expectNoMessage('app.out', undefined, { for: 60_000 });
      });
      await expect(dying).rejects.toThrow(/Queue "events" .*(lost its connection|SIGKILL)/);
      await lane.scenario(expectOnlyWhatIsSentNow);
    });
  });
}

function killIfThere(pid) {
  try {
    process.kill(Number(pid), 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

/** As /proc spells them. */
function listeningAddresses(pids) {
  const target = (path) => {
    try {
      return readlinkSync(path);
    } catch {
      return '';
    }
  };
  const sockets = pids.flatMap((pid) => readdirSync(`/proc/${pid}/fd`).map((fd) => target(`/proc/${pid}/fd/${fd}`)));
  return readdirSync('/proc/net')
    .filter((table) => /^tcp6?$/.test(table))
    .flatMap((table) => readFileSync(`/proc/net/${table}`, 'utf8').split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => fields[3] === '0A' && sockets.includes(`socket:[${fields[9]}]`))
    .map((fields) => fields[1]);
}
