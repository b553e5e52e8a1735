import { z } from 'zod';
import type { Attachment, Run, ScenarioRun } from './run/model.ts';
import { readStored } from './stored-format.ts';

export const WARNINGS_MEDIA_TYPE = 'application/vnd.coldframe.warnings+json';
const VERSION = 1;

const schema = z.object({
  version: z.literal(VERSION),
  /** In a scenario's attachment, `step` is the position of the step that a warning is about. */
  warnings: z.array(z.object({ text: z.string(), step: z.int().optional(), place: z.string().optional() })),
});
type Stored = z.infer<typeof schema>['warnings'];

/** What fails nothing, but may be a false pass. */
export interface Warning {
  /** "file:line". */
  readonly place: string;
  readonly text: string;
  /** The id of a scenario that shows it. */
  readonly scenario?: string;
}

export function storeWarnings(warnings: Stored): string {
  return JSON.stringify({ version: VERSION, warnings });
}

export function describeWarning({ place, text }: Warning): string {
  return `${place}: ${text}`;
}

/** Those about feature files and paths. Every shard tells them, so each is taken once. */
export function sourceWarnings({ attachments }: Run): Warning[] {
  const all = read(attachments).map(({ place = '', text }) => ({ place, text }));
  return [...new Map(all.map((warning) => [describeWarning(warning), warning])).values()];
}

/**
 * A step that scenarios share need not matter to each. So an outline's is told only if every row that passed has
 * doubted it, and a Background's never.
 */
export function stepWarnings({ scenarios }: Run): Warning[] {
  const byPlace = new Map<string, Warning | undefined>();
  for (const { place, warning } of scenarios.filter(({ status }) => status === 'passed').flatMap(ownSteps)) {
    if (!byPlace.has(place) || !warning) byPlace.set(place, warning);
  }
  return [...byPlace.values()].filter((warning) => warning !== undefined);
}

function ownSteps({ id, uri, attempts }: ScenarioRun): { place: string; warning: Warning | undefined }[] {
  const steps = attempts.at(-1)?.steps ?? [];
  const stored = read(steps.flatMap(({ attachments }) => attachments));
  return steps.flatMap(({ index, ownLine }) => {
    if (ownLine === undefined) return [];
    const place = `${uri}:${ownLine}`;
    const text = stored.find(({ step }) => step === index)?.text;
    return { place, warning: text === undefined ? undefined : { place, text, scenario: id } };
  });
}

function read(attachments: readonly Attachment[]): Stored {
  return attachments
    .filter(({ mediaType }) => mediaType === WARNINGS_MEDIA_TYPE)
    .flatMap(({ body }) => readStored(body, schema, VERSION, 'A list of warnings').warnings);
}
