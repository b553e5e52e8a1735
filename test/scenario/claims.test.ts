import { expect as chai } from 'chai';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Journal } from '../../src/journal/journal.ts';
import { Refutation, waitForClaim } from '../../src/scenario/claim.ts';
import { startLane } from '../support/project.ts';

const note = (journal) => journal.record({ kind: 'note', source: 'test', text: 'something' });
const exactly = (journal, count, about) => ({
  looksAt: 'journal',
  about,
  check: () => void chai(journal.of('note')).lengthOf(count),
});

describe('waiting, on a clock that the test moves', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  /** `outcome()` is "waiting", "held" or the failure's message, after the clock has moved by that much. */
  function begin(makeClaim, wait = {}) {
    const journal = new Journal();
    let state = 'waiting';
    waitForClaim(makeClaim(journal), wait, journal, { wait: 5000, quiet: 200 }).then(
      () => (state = 'held'),
      (error) => (state = error.message),
    );
    return { journal, after: (milliseconds) => vi.advanceTimersByTimeAsync(milliseconds).then(() => state) };
  }

  test('ends the moment the claim holds', async () => {
    const { journal, after } = begin((journal) => exactly(journal, 1));
    expect(await after(4000)).toBe('waiting');
    note(journal);
    expect(await after(0)).toBe('held');
  });

  test('fails at the limit with the last thing seen, and "within" moves the limit', async () => {
    expect(await begin((journal) => exactly(journal, 1)).after(5000)).toMatch(/length of 1 but got \+0\nWaited 5 s/);
    const { after } = begin((journal) => exactly(journal, 1), { within: 30_000 });
    expect(await after(29_000)).toBe('waiting');
    expect(await after(1000)).toMatch(/Waited 30 s/);
  });

  test('an exact count watches for the quiet period', async () => {
    const quiet = begin((journal) => exactly(journal, 0, 'count'));
    expect(await quiet.after(199)).toBe('waiting');
    expect(await quiet.after(1)).toBe('held');
    const disturbed = begin((journal) => exactly(journal, 0, 'count'));
    await disturbed.after(150);
    note(disturbed.journal);
    expect(await disturbed.after(0)).toMatch(/stopped holding after 150 ms/);
  });

  test.each([[{ for: 2000 }], [{ within: 2000 }]])('an absence with %o is watched throughout', async (wait) => {
    const { journal, after } = begin((journal) => exactly(journal, 0, 'absence'), wait);
    expect(await after(1900)).toBe('waiting');
    note(journal);
    expect(await after(0)).toMatch(/stopped holding/);
  });

  test('"for" demands that it hold from the start', async () => {
    expect(await begin((journal) => exactly(journal, 1), { for: 2000 }).after(0)).toMatch(/length of 1/);
  });

  test.each([[new Refutation('one too many')], [new TypeError('a bug in the check')]])(
    'does not wait on %s',
    async (error) => {
      expect(await begin(() => ({ looksAt: 'journal', check: () => Promise.reject(error) })).after(0)).toBe(
        error.message,
      );
    },
  );

  test('a fault ends the wait at once', async () => {
    const { journal, after } = begin((journal) => exactly(journal, 1));
    journal.fail(new Error('the service died'));
    expect(await after(0)).toBe('the service died');
  });

  test('a check that hangs is given up', async () => {
    expect(await begin(() => ({ looksAt: 'elsewhere', check: () => new Promise(() => {}) })).after(6000)).toMatch(
      /no answer/,
    );
  });
});

describe("at the scenario's end", () => {
  const absenceThen = async (more) => {
    const lane = await startLane('timeouts: { quiet: 1ms }');
    return lane.scenario(async (scenario) => {
      scenario.announce('nothing happens');
      await scenario.claim(exactly(scenario.journal, 0, 'absence'));
      await more(scenario);
      note(scenario.journal);
      return 'passed';
    });
  };

  test('an absence is checked again', async () => {
    await expect(absenceThen(() => {})).rejects.toThrow('The step "nothing happens" held at first, but no longer');
  });

  test('unless an action followed it', async () => {
    expect(await absenceThen((scenario) => scenario.beginAction())).toBe('passed');
  });

  test("a poll's own requests are no such action", async () => {
    await expect(absenceThen((scenario) => scenario.eventually(() => scenario.beginAction()))).rejects.toThrow(
      'no longer',
    );
  });

  test('clean-ups run in reverse order, after a failure too, and their own failures are told', async () => {
    const lane = await startLane('services: {}');
    const ran = [];
    const run = lane.scenario((scenario) => {
      scenario.cleanUp(() => ran.push('first'));
      scenario.cleanUp(() => Promise.reject(new Error('cannot delete')));
      scenario.cleanUp(() => ran.push('last'));
      throw new Error('the step failed');
    });
    await expect(run).rejects.toThrow(/the step failed[\s\S]*cannot delete/);
    expect(ran).toEqual(['last', 'first']);
  });
});

test("scenario.expect compares a value of the user's own, and keeps its captures", async () => {
  const lane = await startLane('mocks: { payments: { type: http } }');
  await lane.scenario((scenario) => {
    scenario.expect({ id: 7, paid: true }, 'matches', { id: '{{any as id}}' });
    expect(() => scenario.expect({ id: 8 }, 'matches', { id: '{{id}}' })).toThrow('$.id: expected 7, got 8');
    expect(() => scenario.expect({ id: 7, paid: true }, 'equals', { id: 7 })).toThrow('$.paid');
  });
});
