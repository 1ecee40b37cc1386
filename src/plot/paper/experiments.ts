import { BURGERS } from './burgers.ts';
import { POWER_LAWS } from './power-laws.ts';
import { RICKER } from './ricker.ts';
import type { Experiment } from './types.ts';

export const EXPERIMENTS: Experiment[] = [...POWER_LAWS, ...RICKER, ...BURGERS];
