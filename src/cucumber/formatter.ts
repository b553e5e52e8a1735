// The default output. Like the plugin, it must not import "@cucumber/cucumber" itself.
import type { Envelope } from '@cucumber/messages';
import { paintFor } from '../report/paint.ts';
import { RunCollector } from '../report/run/collector.ts';
import type { Status } from '../report/run/model.ts';
import { outcomeOf, worstOf } from '../report/run/outcome.ts';
import { terminalReport } from '../report/terminal.ts';
import { hintForStep } from './nearest-step.ts';

const MARKS: Partial<Record<Status, string>> = { passed: '.', skipped: '-' };

/** Cucumber exports no type for it. */
interface FormatterContext {
  readonly stream: NodeJS.WritableStream;
  on(event: 'message', handler: (envelope: Envelope) => void): void;
  write(text: string): void;
}

const formatter = {
  type: 'formatter',
  formatter({ on, write, stream }: FormatterContext): void {
    const collector = new RunCollector(hintForStep);
    const paint = paintFor(stream);
    const running = new Map<string, { status: Status }[]>();
    const summarize = (): void => {
      process.off('exit', summarize);
      write(`\n\n${terminalReport(collector.run(), paint)}\n`);
    };
    on('message', (envelope) => {
      const { testCaseStarted, testStepFinished: step, testCaseFinished, undefinedParameterType: unknown } = envelope;
      collector.add(envelope);
      if (unknown)
        write(`The parameter type "${unknown.name}" is not defined, so "${unknown.expression}" matches nothing.\n`);
      if (testCaseStarted) running.set(testCaseStarted.id, []);
      if (step) running.get(step.testCaseStartedId)?.push(outcomeOf(step.testStepResult));
      if (testCaseFinished) {
        const status = worstOf(running.get(testCaseFinished.testCaseStartedId) ?? []);
        running.delete(testCaseFinished.testCaseStartedId);
        write(paint(status, MARKS[status] ?? status.charAt(0).toUpperCase()));
        // Cucumber 12 exits on a failing AfterAll, and the scenarios' failures must still be told.
        if (!process.listeners('exit').includes(summarize)) process.once('exit', summarize);
      }
      if (envelope.testRunFinished) summarize();
    });
  },
};

export default formatter;
