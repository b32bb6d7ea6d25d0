name: pair
topology:
  nodes:
    a: &linux {kind: linux}
    b: *linux
  links:
    - endpoints: ["a:eth0", "b:eth0"]
    - endpoints:
        - {node: a, interface: eth1}
        - {node: h, interface: eth0}
