import { statSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import type { ConfigOptions } from '../config/config.ts';
import { messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { type Change, Echoes } from './files/echoes.ts';
import { CODE, type Effect, FileMap } from './files/file-map.ts';
import { FileWatcher } from './files/file-watcher.ts';
import type { Outcome, Selection, SuiteFiles } from './protocol.ts';
import { describeStart, Tally } from './tally.ts';
import { Work } from './work.ts';
import { Worker } from './worker.ts';

/** Long enough for one save to end, and longer than the 50 ms in which the watcher drops a file's second change. */
const QUIET = 60;
/** A file that never stops changing must not hold up every run. */
const LONGEST_HOLD = 1000;

/** Runs the scenarios, waits for a change, and runs them again. */
export class Session {
  readonly #selection: Selection;
  readonly #options: ConfigOptions;
  readonly #tell: (text: string) => void;
  readonly #tally = new Tally();
  readonly #echoes: Echoes;
  readonly #watcher: FileWatcher;
  #map: FileMap;
  #suite: SuiteFiles | undefined;
  #worker: Worker | undefined;
  #changes: Change[] = [];
  #work = new Work();
  /** What a run that could not begin has left to the next. */
  #owed: Work | undefined;
  #wake = (): void => {};
  #isStopping = false;

  constructor(selection: Selection, options: ConfigOptions, tell: (text: string) => void) {
    this.#selection = selection;
    this.#options = options;
    this.#tell = tell;
    this.#map = new FileMap(options, undefined);
    if (this.#map.problem) throw this.#map.problem;
    this.#echoes = new Echoes((path) =>
      tell(
        `${displayPath(path)} changes in every run, so a change to it during a run is passed over. ` +
          'List it in .gitignore, or with a "!" in the "watch" key of its service.',
      ),
    );
    this.#watcher = new FileWatcher(
      (change) => {
        this.#changes.push(change);
        this.#wake();
      },
      (error) => tell(`Some changes may go unnoticed: ${messageOf(error)}`),
    );
  }

  /** Returns after `stop`, when nothing is left running. */
  async watch(): Promise<void> {
    try {
      await this.#watcher.follow(this.#map);
      this.#work.everything = true;
      while (!this.#isStopping) {
        if (this.#work.isDue) await this.#run();
        else if (this.#changes.length === 0) await new Promise<void>((wake) => (this.#wake = wake));
        await this.#collect();
      }
    } finally {
      await Promise.all([this.#watcher.close(), this.#worker?.stop()]);
    }
  }

  /** Has every scenario run, with `afresh` on a new lane. */
  rerun({ afresh }: { readonly afresh: boolean }): void {
    this.#work.everything = true;
    this.#work.afresh ||= afresh;
    this.#wake();
  }

  stop(): void {
    this.#isStopping = true;
    void this.#worker?.stop();
    this.#wake();
  }

  /** Turns the changes into work, once they have ceased. */
  async #collect(): Promise<void> {
    const began = Date.now();
    for (let last = this.#changes.at(-1); last && Date.now() < began + LONGEST_HOLD; last = this.#changes.at(-1)) {
      if (Date.now() >= last.time + QUIET) break;
      await pause(last.time + QUIET - Date.now());
    }
    for (const change of new Map(this.#changes.splice(0).map((each) => [each.path, each])).values()) {
      const effect = this.#effectOf(change.path);
      if (effect && (effect.isFeature || !this.#echoes.isEcho(change))) this.#work.add(change.path, effect);
    }
  }

  #effectOf(path: string): Effect | undefined {
    // Nobody knows which files it was about to read.
    if (!this.#worker?.isAlive) return { afresh: true };
    const effect = this.#map.effectOf(path);
    // Nor is it known what code that did not load was about to import.
    return this.#owed && CODE.test(path) ? { ...effect, isCode: true } : effect;
  }

  async #run(): Promise<void> {
    const work = this.#work;
    this.#work = new Work();
    work.everything ||= this.#owed?.everything || !this.#worker?.isAlive;
    for (const path of this.#owed?.features ?? []) work.features.add(path);
    const began = Date.now();
    this.#tell(describeStart(work));
    this.#echoes.beginRun();
    const { result, files } = (await this.#carryOut(work)) ?? {};
    if (this.#isStopping) return;
    this.#echoes.endRun();
    this.#owed = !result || result.verdict === 'broken' ? work : undefined;
    if (!result) this.#tell(`Cucumber ${await this.#worker?.ended}.`);
    const verdict = this.#tally.add(result, Date.now() - began, work.everything);
    if (files) await this.#learn(files, began);
    else await this.#worker?.stop();
    await this.#collect();
    this.#tell(`${verdict} ${this.#work.isDue ? 'That is out of date already.' : 'Waiting for changes.'}`);
  }

  /** Undefined when the worker ends first, or the session is stopping. */
  async #carryOut(work: Work): Promise<Outcome | undefined> {
    if (work.afresh || !this.#worker?.isAlive) await this.#replaceWorker();
    if (this.#isStopping) return undefined;
    const answer = await this.#worker?.run({
      selection: this.#selection,
      features: work.everything ? undefined : [...work.features],
      changed: [...work.changed],
      modules: [...work.modules],
      first: this.#tally.failing,
    });
    if (!answer || 'result' in answer) return answer;
    this.#tell(`Starting afresh, since ${answer.obstacle}.`);
    work.afresh = true;
    return this.#carryOut(work);
  }

  /** The new one loads while the old one stops. It starts nothing before it is told to. */
  async #replaceWorker(): Promise<void> {
    const earlier = this.#worker;
    const { config, environment } = this.#options;
    this.#worker = new Worker({
      ...(config && { COLDFRAME_CONFIG: config }),
      ...(environment && { COLDFRAME_ENV: environment }),
      COLDFRAME_SHARD: 'off',
    });
    if (!earlier) return;
    await earlier.stop();
    await this.#redraw({ anew: true });
    if (this.#map.problem) this.#tell(`The files to watch stay as they were: ${messageOf(this.#map.problem)}`);
  }

  async #learn(files: SuiteFiles, loadedAfter: number): Promise<void> {
    if (JSON.stringify(files) === JSON.stringify(this.#suite)) return;
    const known = this.#map.roots;
    this.#suite = files;
    await this.#redraw({ anew: false });
    // These were not watched until now.
    for (const path of this.#map.roots.filter((root) => !known.includes(root) && files.modules.includes(root))) {
      const time = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (time > loadedAfter) this.#changes.push({ path, time: Math.min(time, Date.now()), isNewOrGone: false });
    }
  }

  #redraw(options: { anew: boolean }): Promise<void> {
    this.#map = new FileMap(this.#options, this.#suite, this.#map);
    return this.#watcher.follow(this.#map, options);
  }
}
