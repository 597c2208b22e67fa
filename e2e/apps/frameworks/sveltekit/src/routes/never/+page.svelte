<script>
const { data } = $props();
</script>

<h1>Never visited</h1>
<p>{data.made}</p>
