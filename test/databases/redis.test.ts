import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { databaseProject, KINDS, NEEDS, startSeeded, suiteLane, withLane, withSession } from './kinds.ts';
import { checkVerdicts } from './step-verdicts.ts';

const redis = KINDS.find(({ type }) => type === 'redis');
const inDatabase = ({ url }, number, body) => withSession('redis', { url: url.replace(/\d+$/, number) }, body);

describeWith([NEEDS.redis], 'Redis', () => {
  const users = suiteLane('type: redis, settings: { requirepass: "p@ss/word" }');
  const on = (number) => databaseProject(`type: redis, url: "${users.address.url.replace(/0$/, number)}"`);

  test('restores every type, binary keys, times to live and other databases', async () => {
    const binary = Buffer.from([0xff, 0]);
    const seed = (client) =>
      Promise.all([
        client.set(binary, binary),
        client.set('brief', 'x', { PX: 900_000 }),
        client.hSet('hash', { a: '1' }),
        client.zAdd('sorted', { score: 1, value: 'a' }),
        client.xGroupCreate('stream', 'group', '$', { MKSTREAM: true }),
        client.select(3),
        client.rPush('list', ['a', 'b']),
      ]);
    const project = databaseProject('type: redis');
    const lane = await startSeeded({ ...redis, seed }, project);
    const check = async (client) => {
      expect([
        await client.dbSize(),
        await client.exists(binary),
        await client.ttl('hash'),
        await client.hVals('hash'),
      ]).toEqual([5, 1, -1, ['1']]);
      expect(await client.ttl('brief')).toBeGreaterThan(600);
      expect(await client.xInfoGroups('stream')).toHaveLength(1);
      expect(await client.select(3).then(() => client.lRange('list', 0, -1))).toEqual(['a', 'b']);
      expect(await client.select(4).then(() => client.dbSize())).toBe(0);
    };
    try {
      for (const spoil of [
        (client) => client.flushAll(),
        (client) =>
          Promise.all([client.persist('brief'), client.expire('hash', 100), client.select(4), client.set('new', 'x')]),
        (client) =>
          Promise.all([
            client.expire('brief', 5),
            client.hSet('hash', 'a', '2'),
            client.xGroupDestroy('stream', 'group'),
          ]),
      ]) {
        await lane.scenario(() => inDatabase(lane.addressOf('db'), 0, spoil));
        await lane.scenario(() => inDatabase(lane.addressOf('db'), 0, check));
      }
    } finally {
      await lane.stop();
      project.remove();
    }
  });

  test('leaves database 2 untouched when 1 is ours, and refuses 2 because it holds a key', async () => {
    await inDatabase(users.address, 2, (client) => client.set('customer', 'precious'));
    await withLane(on(1), async (lane) => {
      await lane.scenario((scenario) => scenario.redis().key('customer').set('ours'));
      await lane.scenario((scenario) => scenario.redis().key('customer').expectAbsent());
    });
    const refusal = 'holds 1 key that this run did not put there, so it was left untouched';
    const project = on(2);
    expect((await project.coldframe(['doctor'])).output).toContain(refusal);
    await expect(withLane(project, () => {})).rejects.toThrow(refusal);
    expect(await inDatabase(users.address, 2, (client) => client.get('customer'))).toBe('precious');
  });

  test('refuses --parallel, and a database that another run has', async () => {
    await expect(withLane(on(1), () => {}, { env: { CUCUMBER_TOTAL_WORKERS: '2' } })).rejects.toThrow(
      'every lane would use the same Redis database',
    );
    await withLane(on(1), () => expect(withLane(on(1), () => {})).rejects.toThrow('is in use by another run'));
  });

  test('carries on after a lost connection, but spares another server that takes over the port', async () => {
    await withLane(databaseProject('type: redis, settings: { requirepass: "p@ss/word" }'), async (other) => {
      await inDatabase(other.addressOf('db'), 5, (client) => client.set('customer', 'precious'));
      let target = users.address.port;
      const sockets = [];
      const tunnel = createServer((near) => {
        const far = connect(Number(target), '127.0.0.1');
        for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
        near.pipe(far).pipe(near);
      }).listen(0, '127.0.0.1');
      await once(tunnel, 'listening');
      const cut = () =>
        Promise.all(sockets.splice(0).map((socket) => socket.destroyed || once(socket.destroy(), 'close')));
      const url = users.address.url.replace(/\d+\/0$/, `${tunnel.address().port}/5`);
      await withLane(databaseProject(`type: redis, url: "${url}"`), async (lane) => {
        // The first try may still meet the connection that was cut.
        const reset = () => lane.reset().catch(() => lane.reset());
        await lane.scenario((scenario) => scenario.redis().key('a').set('ours'));
        await cut().then(reset);
        await lane.scenario((scenario) => scenario.redis().key('a').expectAbsent());
        target = other.addressOf('db').port;
        await expect(cut().then(reset)).rejects.toThrow('that this run did not put there');
      }).finally(() => cut().then(() => tunnel.close()));
      expect(await inDatabase(other.addressOf('db'), 5, (client) => client.get('customer'))).toBe('precious');
    });
  });

  test('names a binary that is not there', async () => {
    await expect(withLane(databaseProject('type: redis, binary: ./redis'), () => {})).rejects.toThrow(
      'names "./redis", which is not a program',
    );
  });

  const text = 'Given the key "k" is set to "007"';
  const json = 'Given the key "k" is set to:\n"""\n{"a": 1, "b": 2}\n"""';
  const hash = 'Given the hash "k" has the fields:\n| a | 1 |\n| b | {"n": 2} |';
  const list = 'Given the list "k" has the items:\n| a |\n| 2 |';
  const set = 'Given the set "k" on "db" has the members:\n"""\n["a", {"n": 2}]\n"""';
  const brief = (time) => `${text}\nAnd the key "k" is set to expire in ${time}`;
  checkVerdicts(() => databaseProject('type: redis', {}, 'timeouts: { wait: 100ms, quiet: 10ms }'), {
    groups: ['redis'],
    passing: {
      text: `${text}\nThen the key "k" holds "0{{any as rest}}"\nAnd the key "k" holds "0{{rest}}"\nAnd the key "k" exists\nAnd the key "k" never expires`,
      absent: 'Then the key "k" does not exist',
      json: 'Given the key "k" is set to:\n"""\n{"a": 9007199254740993, "b": 2}\n"""\nThen the key "k" matches:\n"""\n{"a": 9007199254740993}\n"""',
      hash: `${hash}\nThen the hash "k" matches:\n| a | 1 |\nAnd the hash "k" equals:\n"""\n{"a": 1, "b": {"n": 2}}\n"""`,
      list: `${list}\nThen the list "k" equals:\n"""\n["a", 2]\n"""\nAnd the list "k" contains:\n| 2 |`,
      set: `${set}\nThen the set "k" contains exactly:\n"""\n[{"n": 2}, "a"]\n"""`,
      expiry: `${brief('30 minutes')}\nThen the key "k" expires in 30 minutes`,
      expired: `${brief('0 seconds')}\nThen the key "k" does not exist`,
    },
    failing: {
      'other text': [`${text}\nThen the key "k" holds "7"`, 'does not equal'],
      'no key': ['Then the key "k" holds "{{any}}"', 'but it does not exist'],
      present: [`${text}\nThen the key "k" does not exist`, 'it is a string that never expires: "007"'],
      missing: ['Then the key "k" exists', 'to exist'],
      'other type': [`${list}\nThen the set "k" contains:\n| a |`, 'to be a set, but it is a list'],
      'a field more': [`${hash}\nThen the hash "k" equals:\n| a | 1 |`, '$.b'],
      'other order': [`${list}\nThen the list "k" equals:\n| 2 |\n| a |`, 'does not equal'],
      'a member more': [`${set}\nThen the set "k" contains exactly:\n| a |`, 'does not contain exactly'],
      'other JSON': [`${json}\nThen the key "k" matches:\n"""\n{"a": 2}\n"""`, '$.a'],
      'a key more': [`${json}\nThen the key "k" equals:\n"""\n{"a": 1}\n"""`, '$.b'],
      'another field': [`${hash}\nThen the hash "k" matches:\n| a | 2 |`, '$.a'],
      'a shorter list': [`${list}\nThen the list "k" matches:\n| a |`, 'does not match'],
      'another item': [`${list}\nThen the list "k" contains:\n| b |`, 'does not contain'],
      'an item more': [`${list}\nThen the list "k" contains exactly:\n| a |`, 'does not contain exactly'],
      'another member': [`${set}\nThen the set "k" contains:\n| b |`, 'does not contain'],
      'no expiry': [`${text}\nThen the key "k" expires in 5 seconds`, 'never expires'],
      'too short': [`${brief('10 minutes')}\nThen the key "k" expires in 30 minutes`, 'to expire in'],
      'too long, though waiting would mend it': [
        `${brief('3 seconds')}\nThen within 1500 ms, the key "k" expires in 2 seconds`,
        'to expire in 2 s',
      ],
      'an expiry': [`${brief('10 minutes')}\nThen the key "k" never expires`, 'never to expire'],
      'nothing to expire': ['Given the key "k" is set to expire in 1 second', 'There is no key "k"'],
      'wrong write': [`${text}\n${list}`, 'WRONGTYPE'],
    },
  });
});
