import { afterAll, beforeAll, expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { databaseProject, KINDS, NEEDS, startSeeded, withSession } from './kinds.ts';

const BASELINE = ['1 one', '2 two'];

for (const kind of KINDS) {
  describeWith([NEEDS[kind.type]], `the contract of a database: ${kind.type}`, () => {
    const notices = [];
    const shared = {};
    const asService = (body) => withSession(kind.type, shared.lane.addressOf('db'), body);
    beforeAll(async () => {
      shared.project = databaseProject(kind.keys, kind.files);
      shared.lane = await startSeeded(kind, shared.project, { onNotice: (text) => notices.push(text) });
    });
    afterAll(async () => {
      await shared.lane?.stop();
      shared.project.remove();
    });

    test('loses nothing and leaves nothing in 200 rounds, under one open session', () =>
      asService(async (session) => {
        for (let round = 0; round < 200; round++) {
          const text = `round ${round}`;
          await shared.lane.scenario(async (scenario) => {
            expect(await kind.all(session)).toEqual(BASELINE);
            await kind.add(session, text);
            const notes = ['1 one', '2 two', `3 ${text}`];
            if (round % 2 === 1) await kind.change(session, 1, text).then(() => notes.splice(0, 1, `1 ${text}`));
            if (round % 3 === 1) await kind.remove(session, 2).then(() => notes.splice(1, 1));
            if (round % 5 === 1) await kind.given(scenario, 9, text).then(() => notes.push(`9 ${text}`));
            await kind.expect(scenario, 3, text);
            expect(await kind.all(session)).toEqual(notes);
          });
        }
        expect(notices).toEqual([]);
      }));

    test("fails a claim on the last scenario's write", async () => {
      await shared.lane.scenario((scenario) => kind.given(scenario, 3, 'old'));
      const claim = shared.lane.scenario((scenario) => kind.expect(scenario, 3, 'old', { within: 20 }));
      await expect(claim).rejects.toThrow(/does not contain the expected|does not exist/);
    });

    test('says what it runs on', async () => {
      expect(await shared.lane.resource('db').diagnose()).toMatch(/as a local process|a file, through/);
    });

    test('fails the scenario in which it dies, by name, and is back for the next', async () => {
      const doomed = shared.lane.scenario(async (scenario) => {
        await asService((session) => kind.crash(session, shared.lane.addressOf('db')));
        await kind.expect(scenario, 1, 'never', { within: kind.type === 'sqlite' ? 20 : 60_000 });
      });
      await expect(doomed).rejects.toThrow(
        /Database "db" (was ended by SIGKILL when it should have kept running|lost its file)/,
      );
      await shared.lane.scenario(async (scenario) => {
        await asService(async (session) => {
          expect(await kind.all(session)).toEqual(BASELINE);
          await kind.add(session, 'again');
        });
        await kind.expect(scenario, 3, 'again');
      });
    });
  });
}
