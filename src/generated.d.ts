// Modules that the build writes; `scripts/aliases.js` says where.

declare module '#kernel-binary' {
  /** The kernels, built for a shared memory, in the encoding that `kernels/wasm/main-thread.ts` reads. */
  export const text: string;
  export const sharedFlagAt: number;
}

declare module '#worker-source' {
  /** `executors/worker-entry.ts`, bundled. */
  const source: string;
  export default source;
}
