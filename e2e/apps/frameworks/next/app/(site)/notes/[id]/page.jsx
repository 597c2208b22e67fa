export default async function Note({ params, searchParams }) {
  const [{ id }, { view }] = await Promise.all([params, searchParams]);
  return <h1>{`Note ${id}, ${view}: “ünïcode” </script> & more`}</h1>;
}
