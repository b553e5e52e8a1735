import { type Claim, releaseDatabase } from './claim.ts';
import { withConnection } from './connection.ts';

/** Empties a lane's database on a user's server. The janitor calls this too, when a run has died. */
export default function release(claim: Claim): Promise<void> {
  return withConnection(claim.url, (connection) => releaseDatabase(connection, claim));
}
