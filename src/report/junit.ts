import { printable } from '../secrets/printable.ts';
import { failureOf, isProblem, type Run, runFailures, type ScenarioRun } from './run/model.ts';

interface TestCase {
  readonly suite: string;
  readonly verdict: 'failure' | 'error' | 'skipped' | undefined;
  readonly duration: number;
  readonly xml: string;
}

/** A suite for each feature. What went wrong outside any scenario is a test case too, so that no CI shows green. */
export function junitXml(run: Run): string {
  const cases = [...runFailures(run).map(runCase), ...run.scenarios.map(scenarioCase)];
  const suites = new Map<string, TestCase[]>();
  for (const each of cases) {
    if (!suites.has(each.suite)) suites.set(each.suite, []);
    suites.get(each.suite)?.push(each);
  }
  const body = [...suites].map(([name, members]) => {
    const time = seconds(members.reduce((sum, { duration }) => sum + duration, 0));
    return element('testsuite', { name, ...counts(members), time }, lines(members.map(({ xml }) => xml)));
  });
  const root = element('testsuites', { name: 'coldframe', ...counts(cases), time: seconds(run.duration) }, lines(body));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}

function runCase({ title, message }: { title: string; message: string }): TestCase {
  const xml = element('testcase', { classname: 'coldframe', name: title, time: 0 }, told('error', message));
  return { suite: 'coldframe', verdict: 'error', duration: 0, xml };
}

function scenarioCase({ feature, name, uri, line, status, duration, attempts, isExample }: ScenarioRun): TestCase {
  const last = attempts.at(-1);
  const verdict =
    status === 'unfinished' ? 'error' : isProblem(status) ? 'failure' : status === 'skipped' ? status : undefined;
  const reason = failureOf(last) || (last ? `The scenario is ${status}.` : 'The run ended before this scenario began.');
  const steps = (last?.steps ?? []).filter((step) => step.kind === 'step' || step.status === 'failed');
  const content = [
    ...(verdict ? [verdict === 'skipped' ? element('skipped', {}) : told(verdict, reason)] : []),
    // Surefire's names for earlier attempts, which Jenkins and others understand.
    ...attempts.slice(0, -1).map((attempt) => told(verdict ? 'rerunFailure' : 'flakyFailure', failureOf(attempt))),
    element(
      'system-out',
      {},
      escaped(steps.map((step) => `${step.status.padEnd(9)} ${step.keyword}${step.text}`).join('\n')),
    ),
  ];
  // CI systems tell test cases apart by name, and an outline's rows may share one.
  const attributes = { classname: feature, name: isExample ? `${name} (line ${line})` : name, file: uri, line };
  const xml = element('testcase', { ...attributes, time: seconds(duration) }, lines(content));
  return { suite: feature, verdict, duration, xml };
}

function counts(cases: readonly TestCase[]): Record<string, number> {
  const of = (wanted: TestCase['verdict']): number => cases.filter(({ verdict }) => verdict === wanted).length;
  return { tests: cases.length, failures: of('failure'), errors: of('error'), skipped: of('skipped') };
}

function told(name: string, text: string): string {
  return element(name, { message: text.split('\n', 1).join('') }, escaped(text));
}

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escaped(String(value)).replaceAll('"', '&quot;')}"`,
  );
  return `<${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

function lines(elements: readonly string[]): string {
  return `\n${elements.join('\n')}\n`;
}

function escaped(text: string): string {
  return printable(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}
