import { readStored } from '../stored-format.ts';
import { JOURNAL_VERSION, journalSchema, type StoredJournal } from './format.ts';

/** From the body of a journal attachment. `what` names it in an error. */
export function readJournal(body: string, what = 'The journal'): StoredJournal {
  return readStored(body, journalSchema, JOURNAL_VERSION, what);
}
