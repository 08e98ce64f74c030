package objects

import (
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/tobsvd/tobsvd/api/v1alpha1"
)

// Policy lets a network's pods dial only each other, and opens their HTTP ports to the operator and to the
// namespaces that scrape metrics.
func Policy(network *v1alpha1.TobsvdNetwork, operatorNamespace string, scrapeNamespaces []string) *networkingv1.NetworkPolicy {
	peers := []networkingv1.NetworkPolicyPeer{{PodSelector: ownPods(network)}}
	clients := []networkingv1.NetworkPolicyPeer{{
		NamespaceSelector: namespace(operatorNamespace),
		PodSelector:       &metav1.LabelSelector{MatchLabels: map[string]string{nameLabel: application, componentLabel: "operator"}},
	}}
	for _, name := range scrapeNamespaces {
		clients = append(clients, networkingv1.NetworkPolicyPeer{NamespaceSelector: namespace(name)})
	}
	return &networkingv1.NetworkPolicy{
		ObjectMeta: owned(network, RunName(network)),
		Spec: networkingv1.NetworkPolicySpec{
			PodSelector: *ownPods(network),
			PolicyTypes: []networkingv1.PolicyType{networkingv1.PolicyTypeIngress, networkingv1.PolicyTypeEgress},
			Ingress: []networkingv1.NetworkPolicyIngressRule{
				{From: peers, Ports: ports(MeshPort)}, {From: clients, Ports: ports(APIPort, SidecarPort)},
			},
			Egress: []networkingv1.NetworkPolicyEgressRule{{To: peers, Ports: ports(MeshPort)}},
		},
	}
}

func namespace(name string) *metav1.LabelSelector {
	return &metav1.LabelSelector{MatchLabels: map[string]string{corev1.LabelMetadataName: name}}
}

func ports(numbers ...int32) (list []networkingv1.NetworkPolicyPort) {
	for _, number := range numbers {
		list = append(list, networkingv1.NetworkPolicyPort{Protocol: new(corev1.ProtocolTCP), Port: new(intstr.FromInt32(number))})
	}
	return list
}
