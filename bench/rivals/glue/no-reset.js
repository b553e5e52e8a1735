// Local processes, started once and never reset.
import { AfterAll, BeforeAll } from '@cucumber/cucumber';
import pg from 'pg';
import { startPostgres, startService } from '../bare.js';
import { startDoubles } from './doubles.js';
import { system } from './steps.js';

let postgres;
let service;

BeforeAll(async () => {
  postgres = await startPostgres(JSON.parse(process.env.CLUSTER));
  service = await startService({ DATABASE_URL: postgres.url, ...(await startDoubles('127.0.0.1')) });
  system.url = service.url;
  system.database = new pg.Client(postgres.url);
  await system.database.connect();
});

AfterAll(async () => {
  await system.database?.end();
  await service?.stop();
  await postgres?.stop();
});
