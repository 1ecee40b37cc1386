import { platform } from '#platform';
import { serve } from './worker.ts';

serve(platform.parentPort());
