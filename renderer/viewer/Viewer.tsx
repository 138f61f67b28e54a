import type { ReactElement } from 'react';
import type { Tab } from '../navigation';

export const Viewer = ({ tab }: { tab: Tab; shown: boolean }): ReactElement => <h1>{tab.id}</h1>;
