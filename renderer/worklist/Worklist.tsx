import type { ReactElement } from 'react';

export const Worklist = (): ReactElement => <h1>Worklist</h1>;
