import type { KindTable } from '../resource/resource.ts';

export const databaseKinds: KindTable = {};
