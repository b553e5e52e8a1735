import { randomBytes } from 'node:crypto';
import { join } from 'node:path';

/** A path under reports/ that no other run has, and that sorts by time. */
export function ownReportPath(command: string, label: string): string {
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const name = `${label.replace(/[^\w-]/g, '_').slice(0, 60)}-${time}-${randomBytes(3).toString('hex')}`;
  return join(process.env.COLDFRAME_REPORTS_DIR || 'reports', command, name);
}
