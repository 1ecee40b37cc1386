import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { aliasesFor } from './scripts/aliases.js';

export default defineConfig({
  resolve: { alias: aliasesFor('node') },
  test: { include: ['test/**/*.test.js'], testTimeout: 240_000, maxWorkers: Math.max(2, availableParallelism() - 1) },
});
