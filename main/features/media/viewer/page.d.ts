declare module 'virtual:disc-viewer' {
  const page: { html: string; style: string; script: string };
  export default page;
}
