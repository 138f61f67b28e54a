/** Counts every write, and fails the chosen ones. `faults.test.ts` routes the file system and SQLite through it. */
export const faults = {
  armed: false,
  count: 0,
  failAt: 0,
  /** Fails every later write too, which is what a dead process or a lost disk looks like. */
  forGood: false,
  trace: [],

  arm(failAt = Infinity, forGood = false) {
    Object.assign(this, { armed: true, count: 0, failAt, forGood, trace: [] });
  },

  write(name, subject) {
    if (!this.armed) return;
    this.trace.push(`${name} ${subject}`);
    this.count++;
    if (this.count === this.failAt || (this.forGood && this.count > this.failAt)) {
      throw Object.assign(new Error(`Injected fault in ${name}`), { code: 'ENOSPC' });
    }
  },
};

export function withFaults(fs) {
  const paths = new Map();
  const wrap =
    (name) =>
    (subject, ...rest) => {
      faults.write(
        name,
        typeof subject === 'number' ? paths.get(subject) : name === 'renameSync' ? rest[0] : subject,
      );
      return fs[name](subject, ...rest);
    };
  const openSync = (path, flags, mode) => {
    if (flags === 'wx') faults.write('create', path);
    const descriptor = fs.openSync(path, flags, mode);
    paths.set(descriptor, path);
    return descriptor;
  };
  // Writes only the first chunk, as a nearly full disk might.
  const writevSync = (descriptor, chunks) => {
    faults.write('write', paths.get(descriptor));
    return fs.writeSync(descriptor, chunks[0]);
  };
  return {
    ...fs,
    ...Object.fromEntries(
      ['writeFileSync', 'renameSync', 'mkdirSync', 'rmSync'].map((name) => [name, wrap(name)]),
    ),
    openSync,
    open: (path, flags, mode, done) => later(done, () => openSync(path, flags, mode)),
    writevSync,
    writev: (descriptor, chunks, done) =>
      later(done, () => ({ bytesWritten: writevSync(descriptor, chunks) })),
    // The order of syncs is tested, and their cost is not.
    fsync: (descriptor, done) => later(done, () => faults.write('fsync', paths.get(descriptor))),
  };
}

function later(done, work) {
  try {
    setImmediate(done, null, work());
  } catch (error) {
    setImmediate(done, error);
  }
}
