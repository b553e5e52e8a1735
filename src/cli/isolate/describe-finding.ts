import { indent } from '../../errors/coldframe-error.ts';
import { rerunCommand } from '../../report/commands.ts';
import type { ScenarioRun } from '../../report/run/model.ts';
import { shellWord } from '../../report/shell.ts';
import type { ConfigFlags } from '../command.ts';
import type { Finding } from './investigate.ts';

const LINES_OF_FAILURE = 4;

export function describeFinding(
  finding: Finding,
  scenarios: ReadonlyMap<string, ScenarioRun>,
  failure: string,
  { config = process.env.COLDFRAME_CONFIG, env = process.env.COLDFRAME_ENV }: ConfigFlags,
): string {
  const named = (id: string): string => `"${scenarios.get(id)?.name}" (${id})`;
  const others = 'others' in finding ? finding.others : [];
  const after = others.map(named).join(' and ');
  const [title, explanation] = {
    flaky: ['Flaky', 'It both passes and fails under the same conditions.'],
    failing: ['Failing', 'It fails alone, and in every order tried.'],
    polluted: [
      'Order-dependent',
      `It passes alone, and fails after ${after}.\nSomething outlives that scenario. Does a service need "stateful: true"?`,
    ],
    dependent: ['Order-dependent', `It fails alone, and passes only after ${after}.`],
  }[finding.kind];
  const [first = finding.id, ...rest] = finding.kind === 'polluted' ? [...others, finding.id] : [];
  const command = [
    rerunCommand(first, { config, environment: env }),
    ...rest.map(shellWord),
    ...orderFlags(first, rest[0], scenarios),
  ];
  const diff = failure.split('\n\n')[0]?.split('\n').slice(0, LINES_OF_FAILURE).join('\n') ?? '';
  return `${title}: ${named(finding.id)}\n${indent([explanation, indent(diff), `To see it: ${command.join(' ')}`].join('\n'))}`;
}

/** Cucumber takes files in the order given, and the scenarios of one file from top to bottom. */
function orderFlags(
  firstId: string,
  secondId: string | undefined,
  scenarios: ReadonlyMap<string, ScenarioRun>,
): string[] {
  const [first, second] = [scenarios.get(firstId), scenarios.get(secondId ?? '')];
  if (!first || !second) return [];
  return ['--order', first.uri === second.uri && first.line > second.line ? 'reverse' : 'defined', '--parallel', '0'];
}
