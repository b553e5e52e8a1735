import { callCommand } from '../report/commands.ts';
import type { StoredEvent, StoredJournal } from '../report/journal/format.ts';
import { bySteps, isActor, isBadAnswer, pathOf } from '../report/journal/reading.ts';
import { isProblem, type ScenarioRun, type StepRun } from '../report/run/model.ts';
import type { FailingCall, Failure } from './verdict.ts';

const OWNER_TAG = '@owner:';
const LONGEST_MESSAGE = 2000;
/** The rest of a failure's text is in the HTML report. */
const EVIDENCE = /\n\n(Timeline:|Calls to copy:|Rerun:|at )[\s\S]*/;

type Request = StoredEvent<'http-request' | 'grpc-request'>;

/** A service's `owner`. With no name, that of the service whose gate this is. */
export type OwnerOf = (service?: string) => string | undefined;

/** What went wrong in a scenario's last bad attempt, and whose it is to look at. */
export function blame({ attempts, tags }: ScenarioRun, ownerOf: OwnerOf): Failure | undefined {
  const attempt = attempts.findLast(({ status }) => isProblem(status));
  const step = attempt?.steps.find(({ status }) => isProblem(status));
  if (!attempt || !step) return undefined;
  const { journal } = attempt;
  const call = journal && step.status === 'failed' ? failingCall(journal, step) : undefined;
  const tagged = tags.flatMap((tag) => (tag.startsWith(OWNER_TAG) && tag.slice(OWNER_TAG.length)) || []);
  const owner = ownerOf(call?.service) ?? ownerOf();
  const message = (step.message ?? `The step is ${step.status}.`).replace(EVIDENCE, '');
  return {
    step: step.keyword + step.text,
    message: message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}… (cut)` : message,
    call,
    owners: tagged.length > 0 ? [...new Set(tagged)] : owner ? [owner] : [],
    traceparent: journal?.traceparent,
  };
}

/**
 * A call of the failing step or the one before it that got a server error or no answer; or else the last one. The
 * clean-ups' calls come later, and count only when the end of the scenario is what failed.
 */
function failingCall(journal: StoredJournal, step: StepRun): FailingCall | undefined {
  const groups = bySteps(journal.events);
  const at = groups.findIndex(([first]) => first?.kind === 'step' && first.step === step.index);
  const until = step.kind === 'step' && at >= 0 ? groups.slice(0, at + 1) : groups;
  const isRequest = (event: StoredEvent): event is Request =>
    (event.kind === 'http-request' || event.kind === 'grpc-request') && isActor(event.from, journal);
  const answerTo = ({ seq }: Request): StoredEvent | undefined =>
    journal.events.find((event) => 'request' in event && event.request === seq && event.kind !== 'grpc-message');
  const wentWrong = (request: Request): boolean => {
    const answer = answerTo(request);
    return answer !== undefined && isBadAnswer(answer);
  };
  const request = until.slice(-2).flat().filter(isRequest).findLast(wentWrong) ?? until.flat().findLast(isRequest);
  if (!request) return undefined;
  const answer = answerTo(request);
  return {
    service: request.to,
    request: request.kind === 'http-request' ? `${request.method} ${pathOf(request.url)}` : request.method,
    answer: answer && 'status' in answer ? `${answer.status}` : answer?.kind === 'call-failed' ? answer.reason : 'none',
    command: callCommand(request, journal, LONGEST_MESSAGE),
  };
}
