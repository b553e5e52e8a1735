import { formatDuration } from '../../time/duration.ts';
import { rerunCommand } from '../commands.ts';
import type { Entry } from '../html/page-data.ts';
import { bySteps, focusOf } from '../journal/reading.ts';
import { type Attachment, type Attempt, isProblem, type StepRun } from '../run/model.ts';
import { Diagram } from './diagram.ts';
import { button, type Child, copyable, disclosure, fill, h } from './dom.ts';
import { content } from './event-details.ts';
import { duration, mark, verdictOf, wordsFor } from './marks.ts';

/** The parts of a failure's text that this page shows in its own way. */
const EVIDENCE = /\n\n(Timeline|Calls to copy|Rerun):(\n {2}.*)+/g;

export function scenarioView(entry: Entry, attempts: readonly Attempt[]): Child {
  const body = h('div');
  const tabs = attempts.map((attempt, index) =>
    button({ class: 'chip' }, () => show(index), mark(attempt.status), `Attempt ${index + 1}`),
  );
  const show = (chosen: number): void => {
    for (const [index, tab] of tabs.entries()) tab.setAttribute('aria-pressed', String(index === chosen));
    const attempt = attempts[chosen];
    fill(body, attempt ? attemptView(entry, attempt) : h('p', 'quiet', 'The run ended before this scenario began.'));
  };
  // Of a flaky scenario, the failure is what there is to study.
  show(entry.passedOnRetry ? 0 : attempts.length - 1);
  const verdict = verdictOf(entry);
  return [
    h('p', 'quiet', `${entry.feature} · ${entry.id}`),
    h(
      'h2',
      {},
      entry.name,
      h('span', `badge ${verdict}`, wordsFor(verdict)),
      entry.tags.map((tag) => h('span', 'tag', tag)),
    ),
    attempts.length > 1 && h('div', 'chips', tabs),
    body,
  ];
}

function attemptView({ id }: Entry, attempt: Attempt): Child {
  const { journal, steps, worker } = attempt;
  const diagram = new Diagram(journal);
  const events = journal?.events ?? [];
  const groups = bySteps(events);
  const firstOpen = journal && isProblem(attempt.status) ? (groups[focusOf(groups, journal)]?.[0]?.step ?? 0) : 0;
  const setUp = steps.findLast(({ kind, status }) => kind === 'before' && status !== 'skipped');
  const rows = steps.map((step) => {
    const own =
      step.kind === 'step' || step === setUp
        ? events.filter((event) => event.step === step.index && event.kind !== 'step')
        : [];
    const isEmpty = own.length + step.attachments.length === 0 && step.docString === undefined && !step.table;
    if (step.kind !== 'step' && isEmpty && !isProblem(step.status)) return undefined;
    const heading = [
      mark(step.status),
      h('span', 'text', h('b', {}, step.keyword), step.text),
      own.length > 0 && h('span', 'count', `${own.length} event${own.length === 1 ? '' : 's'}`),
      step.status !== 'skipped' && duration(step.duration),
    ];
    if (isEmpty) return h('div', `step ${step.status}`, h('div', 'heading', heading));
    const isOpen = isProblem(step.status) || (step.status !== 'skipped' && (step.index ?? 0) >= firstOpen);
    const details = (): Child => [argumentOf(step), diagram.rows(own), step.attachments.map(attachmentView)];
    return disclosure(`step ${step.status}`, heading, details, isOpen);
  });
  const facts = [
    `took ${formatDuration(attempt.duration)}`,
    journal?.reset && `${formatDuration(journal.reset)} of it for the reset`,
    worker && `worker ${worker}`,
    journal?.traceparent && `traceparent ${journal.traceparent}`,
  ];
  return [
    steps.map(
      ({ message, keyword, text }) => message && failureBox(`${keyword}${text}`, message.replace(EVIDENCE, '')),
    ),
    h('div', 'facts', copyable(rerunCommand(id, journal)), h('span', 'quiet', facts.filter(Boolean).join(' · '))),
    diagram.frame(rows),
  ];
}

export function failureBox(title: string, message: string): HTMLElement {
  return h('section', 'failure', h('h3', {}, title), h('pre', {}, message));
}

function argumentOf({ docString, table }: StepRun): Child {
  if (docString !== undefined) return h('pre', 'argument', docString);
  return (
    table &&
    h(
      'table',
      'argument',
      table.map((row) =>
        h(
          'tr',
          {},
          row.map((cell) => h('td', {}, cell)),
        ),
      ),
    )
  );
}

function attachmentView({ mediaType, body, isBase64, fileName }: Attachment): Child {
  if (mediaType.startsWith('application/vnd.coldframe.')) return undefined;
  const view = (): Child => {
    if (!isBase64) return content({ text: body });
    if (/^image\/(png|jpeg|gif|webp)$/.test(mediaType))
      return h('img', { src: `data:${mediaType};base64,${body}`, alt: fileName ?? '' });
    return h(
      'a',
      { href: `data:application/octet-stream;base64,${body}`, download: fileName ?? 'attachment' },
      'Download',
    );
  };
  const isLog = mediaType === 'text/x.cucumber.log+plain';
  return disclosure('attachment', fileName ?? (isLog ? 'Log' : mediaType), view, isLog);
}
