import { coverageSection } from '../coverage/section.ts';
import type { Run } from '../run/model.ts';
import type { Section } from './page-data.ts';
import { timeSection } from './time-spent.ts';
import { warningsSection } from './warnings-section.ts';

/** The parts of the overview, in order. Each reads the run, or its attachments through `attachmentsOf`. */
export const sections: readonly ((run: Run) => Section | undefined)[] = [warningsSection, coverageSection, timeSection];
