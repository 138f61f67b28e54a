import type { ReactElement } from 'react';

export const Settings = (): ReactElement => <h1>Settings</h1>;
