export * from '#app/view/study';
