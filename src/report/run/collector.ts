import type * as messages from '@cucumber/messages';
import { JOURNAL_MEDIA_TYPE, type StoredJournal } from '../journal/format.ts';
import { readJournal } from '../journal/read.ts';
import type { Attachment, Attempt, Run, RunHook, ScenarioRun, StepRun } from './model.ts';
import { attachmentOf, milliseconds, outcomeOf, worstOf } from './outcome.ts';
import { Sources } from './sources.ts';

type HintForStep = (text: string) => string | undefined;

interface Trace {
  readonly started: messages.TestCaseStarted;
  readonly results: Map<string, messages.TestStepResult>;
  readonly attachments: messages.Attachment[];
  finished?: messages.TestCaseFinished;
  /** Once it has finished, so that its journal is parsed once however often the run is asked for. */
  attempt?: Attempt;
}

/** Turns the messages of one run into its model. `run()` may be called at any moment. */
export class RunCollector {
  readonly #sources = new Sources();
  readonly #pickles = new Map<string, messages.Pickle>();
  readonly #hooks = new Map<string, messages.Hook>();
  readonly #cases = new Map<string, { testCase: messages.TestCase; traces: Trace[] }>();
  readonly #traces = new Map<string, Trace>();
  readonly #runHookStarts = new Map<string, messages.TestRunHookStarted>();
  readonly #snippets = new Map<string, string>();
  readonly #runHooks: RunHook[] = [];
  readonly #problems: string[] = [];
  readonly #attachments: Attachment[] = [];
  readonly #hintForStep: HintForStep | undefined;
  #startedAt: number | undefined;
  #latest = 0;
  #finished: messages.TestRunFinished | undefined;

  /** `hintForStep` says what may have been meant by a step that nothing defines. */
  constructor(hintForStep?: HintForStep) {
    this.#hintForStep = hintForStep;
  }

  add(envelope: messages.Envelope): void {
    const { gherkinDocument, parseError, pickle, hook, testCase, suggestion, attachment } = envelope;
    const { testCaseStarted: started, testStepFinished: step, testCaseFinished: finished } = envelope;
    const { testRunStarted, testRunHookStarted, testRunHookFinished, testRunFinished } = envelope;
    if (gherkinDocument) this.#sources.add(gherkinDocument);
    if (parseError) this.#problems.push(`${parseError.source.uri} does not parse: ${parseError.message}`);
    if (pickle) this.#pickles.set(pickle.id, pickle);
    if (hook) this.#hooks.set(hook.id, hook);
    if (testCase) this.#cases.set(testCase.id, { testCase, traces: [] });
    if (suggestion) this.#snippets.set(suggestion.pickleStepId, suggestion.snippets[0]?.code ?? '');
    if (started) {
      const trace = { started, results: new Map(), attachments: [] };
      this.#traces.set(started.id, trace);
      this.#cases.get(started.testCaseId)?.traces.push(trace);
    }
    if (step) this.#traces.get(step.testCaseStartedId)?.results.set(step.testStepId, step.testStepResult);
    if (attachment?.testCaseStartedId) this.#traces.get(attachment.testCaseStartedId)?.attachments.push(attachment);
    else if (attachment) this.#attachments.push(attachmentOf(attachment));
    if (finished) Object.assign(this.#traces.get(finished.testCaseStartedId) ?? {}, { finished });
    if (testRunStarted) this.#startedAt = milliseconds(testRunStarted.timestamp);
    if (testRunHookStarted) this.#runHookStarts.set(testRunHookStarted.id, testRunHookStarted);
    if (testRunHookFinished) this.#addRunHook(testRunHookFinished);
    this.#finished ??= testRunFinished;
    const timestamp = (testRunFinished ?? testRunHookFinished ?? finished ?? step)?.timestamp;
    if (timestamp) this.#latest = milliseconds(timestamp);
  }

  run(): Run {
    const problems = [...this.#problems, ...(this.#finished?.message ? [this.#finished.message] : [])];
    return {
      startedAt: this.#startedAt,
      duration: Math.max(0, this.#latest - (this.#startedAt ?? this.#latest)),
      isFinished: this.#finished !== undefined,
      success: this.#finished?.success === true && problems.length === 0,
      scenarios: [...this.#cases.values()].flatMap(({ testCase, traces }) => this.#scenario(testCase, traces) ?? []),
      hooks: [...this.#runHooks],
      problems,
      attachments: [...this.#attachments],
    };
  }

  #addRunHook({ testRunHookStartedId, result }: messages.TestRunHookFinished): void {
    const started = this.#runHookStarts.get(testRunHookStartedId);
    const kind = this.#hooks.get(started?.hookId ?? '')?.type === 'AFTER_TEST_RUN' ? 'teardown' : 'start-up';
    this.#runHooks.push({ kind, worker: started?.workerId, ...outcomeOf(result) });
  }

  #scenario(testCase: messages.TestCase, traces: readonly Trace[]): ScenarioRun | undefined {
    const pickle = this.#pickles.get(testCase.pickleId);
    if (!pickle) return undefined;
    const place = this.#sources.place(pickle);
    const attempts = traces.map((trace) => {
      const attempt = trace.attempt ?? this.#attempt(testCase, pickle, trace, place.id);
      if (trace.finished) trace.attempt = attempt;
      return attempt;
    });
    const status = attempts.at(-1)?.status ?? 'unfinished';
    return {
      ...place,
      name: pickle.name,
      isExample: pickle.astNodeIds.length > 1,
      tags: pickle.tags.map(({ name }) => name),
      status,
      passedOnRetry: status === 'passed' && attempts.length > 1,
      duration: attempts.reduce((sum, { duration }) => sum + duration, 0),
      attempts,
    };
  }

  #attempt(testCase: messages.TestCase, pickle: messages.Pickle, trace: Trace, id: string): Attempt {
    const steps = testCase.testSteps.map((testStep) => this.#step(testStep, pickle, trace));
    const startedAt = milliseconds(trace.started.timestamp);
    const body = trace.attachments.findLast(({ mediaType }) => mediaType === JOURNAL_MEDIA_TYPE)?.body;
    let journal: StoredJournal | undefined;
    return {
      status: worstOf(trace.finished ? steps : [...steps, { status: 'unfinished' }]),
      startedAt,
      duration: trace.finished ? milliseconds(trace.finished.timestamp) - startedAt : 0,
      worker: trace.started.workerId,
      steps,
      get journal() {
        journal ??= body === undefined ? undefined : readJournal(body, `The journal of ${id}`);
        return journal;
      },
    };
  }

  #step({ id, hookId, pickleStepId }: messages.TestStep, pickle: messages.Pickle, trace: Trace): StepRun {
    const outcome = outcomeOf(trace.results.get(id));
    const attachments = trace.attachments
      .filter(({ testStepId, mediaType }) => testStepId === id && mediaType !== JOURNAL_MEDIA_TYPE)
      .map(attachmentOf);
    const index = pickle.steps.findIndex((step) => step.id === pickleStepId);
    const step = pickle.steps[index];
    if (!step) {
      const { type, name, sourceReference: source } = this.#hooks.get(hookId ?? '') ?? {};
      const [kind, keyword] =
        type === 'AFTER_TEST_CASE' ? (['after', 'After '] as const) : (['before', 'Before '] as const);
      return { ...outcome, kind, keyword, text: name ?? `(${source?.uri}:${source?.location?.line})`, attachments };
    }
    const snippet = this.#snippets.get(step.id);
    const hint = snippet && this.#hintForStep?.(step.text);
    return {
      ...outcome,
      ...(snippet && {
        message: `No step is defined for this. ${hint ? `${hint}\n` : ''}"coldframe steps" lists the built-in ones, or write:\n\n${snippet}`,
      }),
      kind: 'step',
      index,
      ownLine: this.#sources.ownLine(step.astNodeIds[0]),
      keyword: this.#sources.keyword(step.astNodeIds[0]),
      text: step.text,
      docString: step.argument?.docString?.content,
      table: step.argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value)),
      attachments,
    };
  }
}
