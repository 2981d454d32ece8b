// The state goes after the # of a link, which a browser sends to no server.

const through = (bytes, stream) => new Response(new Blob([bytes]).stream().pipeThrough(stream));

export async function pack(state) {
  const packed = await through(JSON.stringify(state), new CompressionStream("deflate-raw")).arrayBuffer();
  const text = Array.from(new Uint8Array(packed), byte => String.fromCharCode(byte)).join("");
  return btoa(text).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

// unpack resolves to null for a link that is damaged.
export async function unpack(link) {
  try {
    const bytes = Uint8Array.from(atob(link.replaceAll("-", "+").replaceAll("_", "/")), c => c.charCodeAt(0));
    return await through(bytes, new DecompressionStream("deflate-raw")).json();
  } catch {
    return null;
  }
}
