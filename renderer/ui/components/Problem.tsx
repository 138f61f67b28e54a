import type { ReactNode } from 'react';

/** Says what went wrong, or with no text is not there. */
export const Problem = ({ text }: { text: ReactNode }): ReactNode =>
  text && (
    <p className="problem" role="alert">
      {text}
    </p>
  );
