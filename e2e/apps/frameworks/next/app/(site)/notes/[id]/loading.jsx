export default function Loading() {
  return <p>Loading the note</p>;
}
