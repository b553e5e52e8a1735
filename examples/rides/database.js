import pg from 'pg';
import { Refusal } from './refusal.js';
import { required } from './settings.js';

const pool = new pg.Pool({ connectionString: required('DATABASE_URL'), connectionTimeoutMillis: 2000 });
pool.on('error', (error) => console.error(`lost a database connection: ${error.message}`));

/** @template Row @param {string} text @param {unknown[]} [values] @returns {Promise<Row[]>} */
export async function query(text, values) {
  try {
    return (await pool.query(text, values)).rows;
  } catch (error) {
    if (error instanceof pg.DatabaseError) throw error;
    console.error(`cannot reach the database: ${error}`);
    throw new Refusal(503, 'the database is unavailable');
  }
}

/** @param {unknown} error @returns {boolean} */
export function isDuplicate(error) {
  return error instanceof pg.DatabaseError && error.code === '23505';
}

/** @returns {Promise<void>} */
export function closeDatabase() {
  return pool.end();
}
