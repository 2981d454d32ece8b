package xmlname

// A Declaration binds a prefix to a namespace.
type Declaration struct{ Prefix, Space string }
